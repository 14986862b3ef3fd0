/** The server's side of proving a password: at sign-in, and before anything that a stolen device must not do. */
import * as z from "zod";
import type { PasswordProof } from "@/protocol/auth/wire";
import type { Bytes } from "@/protocol/bytes";
import { hash } from "@/protocol/crypto/hash";
import { passwordServer } from "@/protocol/crypto/opaque";
import { transact, type Transaction } from "@/server/platform/db/client";
import { addressKey } from "@/server/platform/rate-limits/limiter";
import { audit } from "../audit/record";
import type { Context, RequestInfo } from "../context/context";
import { type Claim, claimSchema, defineChallenge } from "./challenges";

const attemptSchema = z.object({
  claim: claimSchema.nullable(),
  state: z.string(),
  account: z.string(),
  address: z.string(),
  request: z.object({ id: z.string(), address: z.string().nullable(), agent: z.string().nullable() }),
});

type Guess = { account: string; address: string };

const limitsOn = ({ account, address }: Guess) =>
  [
    ["signIn", `${account} ${address}`],
    ["signInAddress", address],
    ["signInAccount", account],
  ] as const;

/** In order, so that an address that is already refused uses up no more of the account's allowance. */
export async function countGuess(ctx: Context, account: string): Promise<Guess> {
  const guess = { account, address: addressKey(ctx) };
  for (const [name, key] of limitsOn(guess)) await ctx.rateLimiter.consume(name, key);
  return guess;
}

export async function forgiveGuess(ctx: Context, guess: Guess): Promise<void> {
  await Promise.all(limitsOn(guess).map(([name, key]) => ctx.rateLimiter.refund(name, key)));
}

export function definePasswordCheck(kind: string) {
  const challenges = defineChallenge(kind, attemptSchema);

  function auditFailure(
    tx: Transaction,
    ctx: Context,
    attempt: { claim: Claim | null; request: RequestInfo },
    reason: string,
  ) {
    const event = { actorId: null, subjectId: attempt.claim?.memberId, details: { check: kind, reason } };
    return audit(tx, { ...ctx, request: attempt.request }, { action: "auth.sign_in_failed", ...event });
  }

  return {
    /**
     * A wrong password fails in the browser, unheard, so the guess is counted now and forgiven when it is proved.
     * @param account What guesses are counted against. It stands in for the member's id if there is no such member.
     */
    async start(ctx: Context, account: string, known: (Claim & { record: Bytes }) | null, request: string) {
      // Guesses at a password that has since been replaced say nothing about the new one.
      const guess = await countGuess(ctx, known ? `${account} ${hash(known.record)}` : account);
      const { state, response } = await passwordsOf(ctx).startLogin(
        known?.memberId ?? account,
        known?.record ?? null,
        request,
      );
      const claim = known && { memberId: known.memberId, epoch: known.epoch };
      return { challenge: await challenges.issue(ctx, { claim, state, ...guess, request: ctx.request }), response };
    },

    /** Null, and audited, unless the password was proved. A browser that found it wrong sends no proof. */
    async finish(ctx: Context, { challenge, proof }: PasswordProof): Promise<Claim | null> {
      const attempt = await challenges.take(ctx, challenge);
      if (proof && (await passwordsOf(ctx).provesPassword(attempt.state, proof)) && attempt.claim) {
        await forgiveGuess(ctx, attempt);
        return attempt.claim;
      }
      await auditFailure(ctx.db, ctx, attempt, "wrong_password");
      return null;
    },

    /** Someone who is guessing would not report their failures, so a check that was never finished is one. */
    async sweep(ctx: Context): Promise<void> {
      for (let swept = true; swept;) {
        swept = await transact(ctx.db, async (tx) => {
          const attempts = await challenges.takeExpired(tx, ctx);
          for (const attempt of attempts) await auditFailure(tx, ctx, attempt, "unfinished");
          return attempts.length > 0;
        });
      }
    },
  };
}

/** OPAQUE's set-up comes from the app secret, so every node has it and the database does not. */
export const passwordsOf = (ctx: Context) => passwordServer(ctx.secrets.derive("opaque"));
