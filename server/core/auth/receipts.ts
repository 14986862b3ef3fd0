/**
 * The answer to a call that shows something only once, kept so that a retry gets it too. It is encrypted under the caller's
 * `attempt`, of which the database has only a hash, so a dump and the app secret together open no link.
 */
import type * as z from "zod";
import { type BoxKey, closeBox, openBox } from "@/protocol/auth/box";
import { fromBase64, parseJson, utf8 } from "@/protocol/bytes";
import { fromNow, HOUR_MS } from "@/protocol/durations";
import { limits } from "@/protocol/limits";
import type { Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { hashToken } from "../credentials/tokens";

type Receipt<Answer> = {
  /** Also makes two tries at once take turns. */
  find(tx: Transaction): Promise<Answer | undefined>;
  /** In the transaction that does the work. */
  keep(tx: Transaction, answer: Answer): Promise<void>;
};

/** A receipt is for one caller, one attempt and one request. Without an attempt, nothing is kept. */
export function defineReceipt<Answer>(kind: string, schema: z.ZodType<Answer>) {
  return ({ communityId, viewer }: Context, attempt: string | undefined, request: unknown): Receipt<Answer> => {
    if (!attempt) return { find: async () => undefined, keep: async () => undefined };
    const tokenHash = hashToken(JSON.stringify([kind, viewer?.memberId, attempt, request]));
    const key: BoxKey = { purpose: "receipt", material: fromBase64(attempt), communityId, bound: [kind, tokenHash] };
    return {
      async find(tx) {
        await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${tokenHash}, 0))`;
        const row = await tx.challenge.findUnique({ where: { tokenHash }, select: { state: true } });
        return row ? parseJson(await openBox(key, new Uint8Array(row.state)), schema) : undefined;
      },
      async keep(tx, answer) {
        const state = await closeBox(key, utf8(JSON.stringify(answer)));
        const expiresAt = fromNow(limits.receiptHours * HOUR_MS);
        await tx.challenge.createMany({ data: { tokenHash, kind, state, expiresAt } });
      },
    };
  };
}
