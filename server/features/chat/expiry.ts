import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { defineJob } from "@/server/core/context/feature";
import { transact } from "@/server/platform/db/client";
import { emptyMessages } from "./messages";
import { audienceSql } from "./participation";

type Due = { conversationId: string; audience: PartyId[]; ids: string[] };

/** Queries stop showing a message the moment that it is due. This removes its ciphertext. */
export const expireMessages = defineJob({
  name: "expire-messages",
  schedule: { everyMinutes: 1 },
  async run(ctx) {
    const { db } = ctx;
    for (;;) {
      const due = await db.$queryRaw<Due[]>`
        SELECT c.id AS "conversationId", ${audienceSql} AS audience, array_agg(m.id::text) AS ids
        FROM (SELECT id, "conversationId" FROM "Message" WHERE "expiresAt" <= now() LIMIT ${limits.largestPageSize}) m
        JOIN "Conversation" c ON c.id = m."conversationId" GROUP BY c.id`;
      if (due.length === 0) return;
      for (const { ids, ...target } of due) await transact(db, (tx) => emptyMessages(tx, ctx, target, ids, "expired"));
    }
  },
});
