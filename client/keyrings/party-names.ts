import { inChunks } from "@/protocol/in-chunks";
import { limits } from "@/protocol/limits";
import { ADMINS, idOfParty, MODERATORS, type PartyId } from "@/protocol/party";
import type { Connection } from "../connection";

type Lookup = (input: { ids: string[] }) => Promise<Record<string, string | null>>;

async function lookUp(parties: PartyId[], query: Lookup) {
  const found = inChunks(parties, limits.largestPageSize).map(async (some) => {
    const names = await query({ ids: some.map(idOfParty) });
    return some.map((party) => [party, names[idOfParty(party)] ?? null] as const);
  });
  return (await Promise.all(found)).flat();
}

/** The names of members and organisations; null for one that is no longer there. */
export async function partyNames(
  { api }: Pick<Connection, "api">,
  parties: PartyId[],
): Promise<Map<PartyId, string | null>> {
  const persons = parties.filter((party) => party.startsWith("person:"));
  const teams = parties.filter((party) => party.startsWith("team:") && party !== ADMINS && party !== MODERATORS);
  const names = await Promise.all([
    lookUp(persons, (input) => api.members.names.query(input)),
    lookUp(teams, (input) => api.organisations.names.query(input)),
  ]);
  return new Map(names.flat());
}
