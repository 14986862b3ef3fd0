import { fromBase64 } from "@/protocol/bytes";
import { createPerson } from "@/protocol/keyring/person";
import { type PartyId, person } from "@/protocol/party";
import type { ServerProcess } from "@/testing/server-process";

/** Members with real keys and no password, loaded in bulk, to fill a large group. */
export async function addBystanders(server: ServerProcess, communityId: string, count: number): Promise<PartyId[]> {
  const ids = Array.from({ length: count }, () => crypto.randomUUID());
  const persons = await Promise.all(ids.map((id) => createPerson(communityId, id)));
  await server.query(
    `WITH new AS (SELECT * FROM unnest($1::uuid[], $2::text[], $3::bytea[]) WITH ORDINALITY AS t(id, hash, bytes, n)),
     members AS (
       INSERT INTO "Member" (id, name, "searchName", status) SELECT id, 'Neighbour ' || n, 'neighbour ' || n, 'active' FROM new
     ),
     keyrings AS (
       INSERT INTO "Keyring" (id, kind, subject, "liveSubject", head, "generationId")
       SELECT hash, 'person', 'person:' || id, 'person:' || id, hash, hash FROM new
     )
     INSERT INTO "KeyringEntry" (hash, "keyringId", position, bytes, signers) SELECT hash, hash, 0, bytes, '{}' FROM new`,
    [
      ids,
      persons.map(({ keyring }) => keyring.id),
      persons.map(({ change }) => Buffer.from(fromBase64(change.entries[0] ?? ""))),
    ],
  );
  return ids.map(person);
}
