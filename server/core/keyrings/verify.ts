import { toBase64 } from "@/protocol/bytes";
import { grantSchema } from "@/protocol/keyrings/grant";
import { holdersOf, type Keyring } from "@/protocol/keyrings/keyring";
import type { Transaction } from "@/server/platform/db/client";
import { type Grant, type Keyring as KeyringRow, Prisma } from "@/server/platform/db/generated/client";
import { type Inspection, type Progress, startInspection } from "@/server/platform/db/inspection";
import { batchesOf, inSnapshot } from "@/server/platform/db/snapshot";
import type { Context } from "../context/context";
import { storedLogs } from "./stored-logs";

type Row = Pick<KeyringRow, "id" | "kind" | "subject" | "liveSubject" | "head" | "generationId">;

/** The server authorises by the rows that mirror a log, so they must say what it says. */
async function mirrorFault(tx: Transaction, row: Row, keyring: Keyring): Promise<string | null> {
  if (row.head !== keyring.head.hash) return "does not end where it should: its last entries are missing or were added";
  const same =
    row.id === keyring.id &&
    row.kind === keyring.kind &&
    row.subject === keyring.subject &&
    (row.liveSubject ?? row.subject) === keyring.subject &&
    row.generationId === keyring.head.generation.id;
  if (!same) return "disagrees with its row in the Keyring table";

  const stored = await tx.keyringHolder.findMany({ where: { keyringId: row.id } });
  const mirrored = new Set(stored.map((seat) => [seat.party, seat.role, seat.holderKeyringId, seat.waiting].join()));
  const logged = holdersOf(keyring).map((seat) => [seat.party, seat.role, seat.keyring, !seat.generation].join());
  const agree = logged.length === mirrored.size && logged.every((seat) => mirrored.has(seat));
  return agree ? null : "names other holders than the KeyringHolder table does";
}

/** Only a grant's recipient can tell whether it opens, so this is its shape and its generation. */
async function grantFault(tx: Transaction, keyring: Keyring): Promise<string | null> {
  const generations = new Set(keyring.generations.map(({ id }) => id));
  const isSound = (grant: Grant) =>
    generations.has(grant.generationId) &&
    grantSchema.safeParse({ ...grant, wrapped: toBase64(grant.wrapped) }).success;
  for (const party of keyring.tenures.keys()) {
    const grants = await tx.grant.findMany({ where: { party, keyringId: keyring.id } });
    if (!grants.every(isSound)) return "has a damaged grant";
  }
  return null;
}

/** Every keyring, replaced ones included. Persons come first and circles last, so a cause is listed before its effects. */
export function verifyLogs({ db, communityId }: Context, progress: Progress): Promise<Inspection> {
  return inSnapshot(db, async (tx) => {
    const logs = storedLogs(tx, communityId);
    const { note, result } = startInspection(await tx.keyring.count(), progress);
    const everyKeyring = Prisma.sql`
      SELECT id, kind::text, subject, "liveSubject", head, "generationId" FROM "Keyring" k ORDER BY k.kind, id`;
    for await (const rows of batchesOf<Row>(tx, everyKeyring)) {
      for (const row of rows) {
        const { keyring, fault: broken } = await logs.verdictOn(row);
        const fault = keyring ? ((await mirrorFault(tx, row, keyring)) ?? (await grantFault(tx, keyring))) : broken;
        note(fault && `The log of keyring ${row.id} (${row.kind}) ${fault}.`);
      }
    }
    return result;
  });
}
