/** State between two steps. It is in the database, so any node can take the second step, and only one does. */
import * as z from "zod";
import { type BoxKey, closeBox, openBox } from "@/protocol/auth/box";
import { parseJson, utf8 } from "@/protocol/bytes";
import { fromNow, MINUTE_MS } from "@/protocol/durations";
import { AppError } from "@/protocol/errors";
import type { Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { hashToken, newToken } from "./tokens";

const lifeMs = 10 * MINUTE_MS;
const sweptAtOnce = 200;

type Row = { tokenHash: string; state: Uint8Array };

/** A challenge of one kind never passes for another. */
export function defineChallenge<State>(kind: string, schema: z.ZodType<State>) {
  const keyOf = (ctx: Context, tokenHash: string): BoxKey => ({
    purpose: "challenge",
    material: ctx.secrets.derive("challenge"),
    communityId: ctx.communityId,
    bound: [kind, tokenHash],
  });
  const open = async (ctx: Context, { tokenHash, state }: Row) =>
    parseJson(await openBox(keyOf(ctx, tokenHash), new Uint8Array(state)), schema);

  return {
    async issue(ctx: Context, state: State): Promise<string> {
      const { token, tokenHash } = newToken();
      const box = await closeBox(keyOf(ctx, tokenHash), utf8(JSON.stringify(state)));
      await ctx.db.challenge.createMany({ data: { tokenHash, kind, state: box, expiresAt: fromNow(lifeMs) } });
      return token;
    },

    /** Outside any transaction, so that it is spent even if what follows fails. @throws AppError `attempt_expired` */
    async take(ctx: Context, token: string): Promise<State> {
      const [row] = await ctx.db.$queryRaw<Row[]>`
        DELETE FROM "Challenge" WHERE "tokenHash" = ${hashToken(token)} AND "kind" = ${kind} AND "expiresAt" > now()
        RETURNING "tokenHash", "state"`;
      if (!row) throw new AppError("attempt_expired");
      return open(ctx, row);
    },

    /** Removes those that nobody finished in time. */
    async takeExpired(tx: Transaction, ctx: Context): Promise<State[]> {
      const rows = await tx.$queryRaw<Row[]>`
        DELETE FROM "Challenge" WHERE "tokenHash" IN (
          SELECT "tokenHash" FROM "Challenge" WHERE "kind" = ${kind} AND "expiresAt" <= now() LIMIT ${sweptAtOnce})
        RETURNING "tokenHash", "state"`;
      return Promise.all(rows.map((row) => open(ctx, row)));
    },
  };
}

/** Whose credential a challenge is about, and as it stood when. */
export const claimSchema = z.object({ memberId: z.string(), epoch: z.int() });
export type Claim = z.infer<typeof claimSchema>;
