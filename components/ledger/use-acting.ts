import { useQuery } from "@tanstack/react-query";
import { useSyncExternalStore } from "react";
import { mainAccountOf } from "@/protocol/ledger/account";
import { ADMINS, isPartyId, memberIdOf, type PartyId, person } from "@/protocol/party";
import { useSession, useTRPC } from "../session/session";

/** The shell and every money screen ask at once, and live events keep the answer fresh. */
const ACCOUNTS_FRESH_MS = 5000;
const listeners = new Set<() => void>();

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

function useTabChoice(key: string) {
  function choose(value: string) {
    sessionStorage.setItem(key, value);
    for (const listener of listeners) listener();
  }
  return [useSyncExternalStore(subscribe, () => sessionStorage.getItem(key)), choose] as const;
}

/**
 * Whom the member acts for in this tab: themselves, an organisation whose money they keep, or the community. It also holds
 * which of an organisation's accounts they last chose.
 */
export function useActing() {
  const { member } = useSession();
  const [stored, storeParty] = useTabChoice(`acting-for:${member.id}`);
  const [storedAccount, storeAccount] = useTabChoice(`acting-account:${member.id}`);
  const { data: allAccounts } = useQuery(
    useTRPC().accounts.mine.queryOptions(undefined, { staleTime: ACCOUNTS_FRESH_MS }),
  );

  const own = person(member.id);
  const choices = allAccounts?.filter((account) => account.id === mainAccountOf(account.party).id);
  const chosen = stored !== null && isPartyId(stored) ? stored : own;
  const current = choices?.find((choice) => choice.party === chosen);
  const party = choices && !current ? own : chosen;

  return {
    party,
    name: party === own ? member.name : (current?.label ?? "…"),
    organisationId: party === ADMINS || memberIdOf(party) ? null : mainAccountOf(party).id,
    /** The main account of each party that the member can act for. */
    choices: choices ?? [],
    accountsOf: (owner: PartyId) => allAccounts?.filter((account) => account.party === owner) ?? [],
    actFor: (next: PartyId) => storeParty(next),
    /** The chosen account if it is theirs, and otherwise their main one. */
    accountIdOf(owner: PartyId): string {
      const [chosenOwner, id] = storedAccount?.split(" ") ?? [];
      return chosenOwner === owner && id ? id : mainAccountOf(owner).id;
    },
    chooseAccount: (owner: PartyId, id: string) => storeAccount(`${owner} ${id}`),
  };
}
