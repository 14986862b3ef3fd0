/** Members loaded in bulk, to spare a password's stretching for each. Their keys, cookies and sessions are real. */
import { createConnection, fetchRoute } from "@/client/connection";
import { memoryStorage } from "@/client/device/storage";
import { openSession, type Session } from "@/client/session";
import { newVault } from "@/client/vault/new-vault";
import { AUTH_PATH } from "@/protocol/auth/wire";
import { fromBase64 } from "@/protocol/bytes";
import type { Secret } from "@/protocol/crypto/secret";
import { entryHash } from "@/protocol/keyrings/entry";
import { type PartyId, person } from "@/protocol/party";
import { newToken } from "@/server/core/credentials/tokens";
import { inLanes } from "./measure";

export type Host = { url: string; query(sql: string, values: unknown[]): Promise<unknown> };

export type Neighbour = { id: string; party: PartyId; accountKey: Secret; ticket: string };

const insertSql = `
  WITH new AS (
    SELECT * FROM unnest($1::uuid[], $2::text[], $3::bytea[], $4::bytea[], $5::text[])
      WITH ORDINALITY AS t(id, hash, entry, vault, ticket, n)
  ), members AS (
    INSERT INTO "Member" (id, name, "searchName", status) SELECT id, 'Neighbour ' || n, 'neighbour ' || n, 'active' FROM new
  ), accounts AS (
    INSERT INTO "Account" (id, party, "memberId") SELECT id, 'person:' || id, id FROM new
  ), credentials AS (
    INSERT INTO "Credential" ("memberId") SELECT id FROM new
  ), vaults AS (
    INSERT INTO "Vault"
      (id, "memberId", "liveMemberId", content, "passwordRecord", "passwordWrap", "recoveryWrap", "recoveryProofHash")
    SELECT id, id, id, vault, '', '', '', '' FROM new
  ), sessions AS (
    INSERT INTO "Session" (id, "memberId", "ticketHash", "unlockSalt", "expiresAt")
    SELECT gen_random_uuid(), id, ticket, uuid_send(gen_random_uuid()), now() + interval '1 hour' FROM new
  ), keyrings AS (
    INSERT INTO "Keyring" (id, kind, subject, "liveSubject", head, "generationId")
    SELECT hash, 'person', 'person:' || id, 'person:' || id, hash, hash FROM new
  )
  INSERT INTO "KeyringEntry" (hash, "keyringId", position, bytes, signers) SELECT hash, hash, 0, entry, '{}' FROM new`;

export async function addNeighbours(host: Host, communityId: string, count: number): Promise<Neighbour[]> {
  const rows = await inLanes(Array.from({ length: count }), async () => {
    const id = crypto.randomUUID();
    const { accountKey, vault } = await newVault({ communityId, memberId: id }, {});
    const entry = fromBase64(vault.change.entries[0] ?? "");
    return { id, accountKey, entry, vault: fromBase64(vault.content), ...newToken() };
  });
  await host.query(insertSql, [
    rows.map(({ id }) => id),
    rows.map(({ entry }) => entryHash(communityId, entry)),
    rows.map(({ entry }) => Buffer.from(entry)),
    rows.map(({ vault }) => Buffer.from(vault)),
    rows.map(({ tokenHash }) => tokenHash),
  ]);
  return rows.map(({ id, accountKey, token }) => ({ id, party: person(id), accountKey, ticket: token }));
}

/** Trades the neighbour's ticket for a cookie, as the last step of signing in does. */
export async function deviceOf({ url: baseUrl }: Host, { ticket }: Neighbour) {
  const request = { method: "POST", body: new URLSearchParams({ ticket }) };
  const reply = await fetchRoute({ baseUrl, fetch }, `${AUTH_PATH}/callback/credentials`, request);
  const cookie = reply.headers.getSetCookie()[0]?.split(";")[0] ?? "";
  const withCookie: typeof fetch = (input, init) =>
    fetch(input, { ...init, headers: [...new Headers(init?.headers), ["cookie", cookie]] });
  return { ...createConnection({ baseUrl, fetch: withCookie, storage: memoryStorage() }), cookie };
}

export async function sessionOf(host: Host, neighbour: Neighbour): Promise<Session & { cookie: string }> {
  const device = await deviceOf(host, neighbour);
  const welcome = await device.api.auth.welcome.query();
  const session = welcome && (await openSession(device, welcome, neighbour.accountKey));
  if (!session) throw new Error("A neighbour's vault did not open");
  return { ...session, cookie: device.cookie };
}

/** Runs `work` while so many new neighbours are signed in. */
export async function withNeighbours<Result>(
  host: Host,
  communityId: string,
  count: number,
  work: (sessions: Awaited<ReturnType<typeof sessionOf>>[]) => Promise<Result>,
): Promise<Result> {
  const sessions = await inLanes(await addNeighbours(host, communityId, count), (one) => sessionOf(host, one));
  try {
    return await work(sessions);
  } finally {
    for (const session of sessions) session.close();
  }
}
