/**
 * How fast one member may make a keyring grow. Its readers download all of it, for ever. Each signer has an allowance
 * of their own, so nobody can use up anyone else's, and it is counted from the log, so a refused change costs nothing.
 */
import { WRAPPED_BYTES } from "@/protocol/crypto/wrapping";
import { AppError } from "@/protocol/errors";
import type { Action } from "@/protocol/keyrings/entry";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { kindOf, person, type Subject } from "@/protocol/party";
import type { Context } from "../context";
import type { Transaction } from "../db/client";

/**
 * How many allowances a change may fill, so that a flood leaves room for what ends it. A member's browser answers each
 * spoiled generation unasked, so removing whoever spoils them needs room beyond that.
 */
const ALLOWANCES = { ordinary: 1, calledFor: 2, shuttingOut: 3 };
type Need = keyof typeof ALLOWANCES;

type Growth = {
  subject: Subject;
  signerId: string;
  entries: { bytes: Uint8Array; body: { action: Action } }[];
  need: Need;
};

/** Whether the actions only do what others have made necessary: take people out, let readers in, replace a secret. */
export function needFor(before: Keyring | null, actions: Action[], signerId: string): Need {
  if (!before || !actions.every(({ type }) => ["remove", "suspend", "admit", "rotate"].includes(type)))
    return "ordinary";
  if (actions.some(({ type }) => type === "remove" || type === "suspend")) return "shuttingOut";
  const isCalledFor =
    before.needsRotation ||
    before.entries[before.head.generation.position]?.signerId !== signerId ||
    actions.some((action) => action.type !== "rotate" || action.moved.length > 0);
  return isCalledFor ? "calledFor" : "ordinary";
}

/** What a reader downloads: the entries, and a grant for each generation. @throws AppError `rate_limited` or `too_large` */
export async function limitGrowth(
  tx: Transaction,
  { settings }: Pick<Context, "settings">,
  { subject, signerId, entries, need }: Growth,
): Promise<void> {
  const isOwn = kindOf(subject) === "person";
  const { count, windowSeconds } = settings.rateLimits[isOwn ? "ownKeyring" : "sharedKeyring"];
  const limitBytes = count * 1024 * ALLOWANCES[need];
  const grants = isOwn ? 0 : entries.filter(({ body }) => "generation" in body.action).length;
  const room = entries.reduce((left, { bytes }) => left - bytes.length, limitBytes - grants * WRAPPED_BYTES);
  if (room < 0) throw new AppError("too_large", { limitBytes });

  // The newest entry that does not fit is the one whose leaving the window makes room.
  const [blocking] = await tx.$queryRaw<{ seconds: number }[]>`
    SELECT ceil(extract(epoch FROM "createdAt" - now()) + ${windowSeconds}::int)::int AS seconds FROM (
      SELECT e."createdAt", sum(length(e.bytes) + CASE
        WHEN EXISTS (SELECT FROM "Grant" WHERE "generationId" = e.hash) THEN ${WRAPPED_BYTES}::int ELSE 0 END
      ) OVER (ORDER BY e."createdAt" DESC) AS used
      FROM "Keyring" k JOIN "KeyringEntry" e ON e."keyringId" = k.id
      WHERE k.subject = ${subject} AND (${isOwn}::boolean OR ${person(signerId)} = ANY(e.signers))
        AND e."createdAt" > now() - make_interval(secs => ${windowSeconds}::int)
    ) recent
    WHERE used > ${room}::bigint ORDER BY "createdAt" DESC LIMIT 1`;
  if (blocking) throw new AppError("rate_limited", { retryAfterSeconds: Math.min(blocking.seconds, windowSeconds) });
}
