/** A community's past, loaded in bulk. Its rows carry a real envelope's bytes, which would not open in their place. */
import type { Host } from "../neighbours";

export type Size = { messages: number; payments: number };

const otherChats = 950;

/**
 * Chats between neighbours join those that exist. All take turns, so each one's rows lie scattered over the table as they
 * would after years, and the first chat has a twentieth of all messages besides.
 */
export async function loadMessages(server: Host, busyChatId: string, count: number): Promise<void> {
  await server.query(
    `WITH neighbours AS (SELECT array_agg('person:' || id) AS parties FROM "Member" WHERE name LIKE 'Neighbour%'),
     pairs AS (
       SELECT gen_random_uuid() AS id, parties[1 + n % 100] AS one, parties[101 + n / 100] AS other
       FROM neighbours, generate_series(1, $1::int) n
     ), chats AS (
       INSERT INTO "Conversation" (id, subject) SELECT id, 'fixed:direct:' || one || ',' || other FROM pairs
     )
     INSERT INTO "Participant" ("conversationId", party) SELECT id, unnest(ARRAY[one, other]) FROM pairs`,
    [otherChats],
  );
  // Checking a million references to chats that were just read would take as long as storing the rows.
  await server.query(`ALTER TABLE "Message" DISABLE TRIGGER ALL`, []);
  await server.query(
    `WITH chats AS (
       SELECT c.id, c."lastChange", row_number() OVER () - 1 AS turn, count(*) OVER () AS turns, (
         SELECT substr(party, 8)::uuid FROM "Participant" JOIN "Member" m ON party = 'person:' || m.id
         WHERE "conversationId" = c.id ORDER BY m.name LIKE 'Neighbour%' DESC LIMIT 1
       ) AS author, CASE WHEN c.id = $1 THEN $2::int / 20 ELSE 0 END AS extra
       FROM "Conversation" c
     ), shares AS MATERIALIZED (
       SELECT *, extra + ($2 - $2 / 20 + turn) / turns AS share FROM chats
     ), added AS (
       INSERT INTO "Message" (id, "conversationId", position, change, type, "authorId", body)
       SELECT gen_random_uuid(), id, "lastChange" + n, "lastChange" + n, 'text', author, (SELECT body FROM "Message" LIMIT 1)
       FROM (SELECT * FROM shares, generate_series(1, share) n ORDER BY n::float8 / share) scattered
     )
     UPDATE "Conversation" c SET "lastChange" = c."lastChange" + share FROM shares WHERE shares.id = c.id`,
    [busyChatId, count],
  );
  await server.query(`ALTER TABLE "Message" ENABLE TRIGGER ALL`, []);
}

/** Neighbours pay each other, and one payment in twenty is to or from the member. The ledger's trigger posts them all. */
export async function loadPayments(server: Host, memberId: string, count: number): Promise<void> {
  await server.query(
    `WITH neighbours AS (SELECT array_agg(id) AS ids FROM "Member" WHERE name LIKE 'Neighbour%'),
     sides AS (
       SELECT n, CASE WHEN n % 40 = 0 THEN $1::uuid ELSE ids[1 + n % 97] END AS payer,
         CASE WHEN n % 40 = 20 THEN $1::uuid ELSE ids[101 + n % 89] END AS payee
       FROM neighbours, generate_series(1, $2::int) n
     )
     INSERT INTO "Payment" (id, "fromAccountId", "toAccountId", "fromParty", "toParty", "amountMinutes", type, description, "paidAt")
     SELECT gen_random_uuid(), payer, payee, 'person:' || payer, 'person:' || payee, 1, 'work',
       (SELECT description FROM "Payment" LIMIT 1), now() - interval '1 day' - ($2 - n) * interval '10 minutes'
     FROM sides`,
    [memberId, count],
  );
}
