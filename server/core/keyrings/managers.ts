/** A team whose managers have all lost their keys can only be started afresh, which loses its history. */
import { holdersOf, isManager, type Keyring } from "@/protocol/keyrings/keyring";
import { type PartyId, person } from "@/protocol/party";
import type { Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { liveKeyring } from "./logs";
import { usableKeys } from "./parties";

/** The managers who are in the log with the keys that they have now. */
export async function managersWithKeys(tx: Transaction, keyring: Keyring): Promise<PartyId[]> {
  const managers = holdersOf(keyring).filter((holder) => isManager(holder) && holder.generation);
  const keys = await usableKeys(
    tx,
    managers.map(({ party }) => party),
  );
  return managers.filter(({ party, keyring: named }) => keys.get(party)?.keyring === named).map(({ party }) => party);
}

/** Call with the keyrings locked. */
export async function isOnlyManagerWithKeys(tx: Transaction, ctx: Context, team: PartyId, memberId: string) {
  const keyring = await liveKeyring(tx, ctx, team);
  const managers = keyring ? await managersWithKeys(tx, keyring) : [];
  return managers.length === 1 && managers[0] === person(memberId);
}
