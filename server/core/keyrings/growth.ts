/**
 * How fast one member may make keyrings grow. Their readers download all of it, for ever. Each signer has allowances of
 * their own, so nobody can use up anyone else's, and they are counted from the logs, so a refused change costs nothing.
 */
import { WRAPPED_BYTES } from "@/protocol/crypto/wrapping";
import { AppError } from "@/protocol/errors";
import type { Action } from "@/protocol/keyrings/entry";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { isFixed, type PartyId, person, type Subject } from "@/protocol/party";
import { sumOf } from "@/protocol/sum-of";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import type { Context } from "../context/context";
import { partiesOf } from "./parties";

/**
 * How many allowances a change may fill, so that a flood leaves room for what ends it. A member's browser answers each
 * spoiled generation unasked, so removing whoever spoils them needs room beyond that.
 */
const ALLOWANCES = { ordinary: 1, calledFor: 2, shuttingOut: 3 };
type Need = keyof typeof ALLOWANCES;

type Entries = { bytes: Uint8Array; body: { action: Action } }[];
type Rate = { count: number; windowSeconds: number };
type Limits = Pick<Context, "settings">;

/** Whether the actions only do what others have made necessary: take people out, let readers in, replace a secret. */
function needFor(before: Keyring | null, actions: Action[], signerId: string, signers: PartyId[]): Need {
  if (!before || !actions.every(({ type }) => ["remove", "suspend", "admit", "rotate"].includes(type)))
    return "ordinary";
  if (actions.some(({ type }) => type === "remove" || type === "suspend")) return "shuttingOut";
  const isCalledFor =
    before.needsRotation ||
    before.entries[before.head.generation.position]?.signerId !== signerId ||
    actions.some((action) => action.type !== "rotate" || action.moved.some(({ party }) => !signers.includes(party)));
  return isCalledFor ? "calledFor" : "ordinary";
}

/**
 * @param counted A condition on the entries `e`, of keyrings `k`, that count. A generation counts with one grant.
 * @throws AppError `rate_limited` or `too_large`
 */
async function requireRoom(tx: Transaction, rate: Rate, need: Need, counted: Prisma.Sql, addedBytes: number) {
  const { count, windowSeconds } = rate;
  const limitBytes = count * 1024 * ALLOWANCES[need];
  if (addedBytes > limitBytes) throw new AppError("too_large", { limitBytes });

  // The newest entry that does not fit is the one whose leaving the window makes room.
  const [blocking] = await tx.$queryRaw<{ seconds: number }[]>`
    SELECT ceil(extract(epoch FROM "createdAt" - now()) + ${windowSeconds}::int)::int AS seconds FROM (
      SELECT e."createdAt", sum(length(e.bytes) + CASE
        WHEN EXISTS (SELECT FROM "Grant" WHERE "generationId" = e.hash) THEN ${WRAPPED_BYTES}::int ELSE 0 END
      ) OVER (ORDER BY e."createdAt" DESC) AS used
      FROM "Keyring" k JOIN "KeyringEntry" e ON e."keyringId" = k.id
      WHERE ${counted} AND e."createdAt" > now() - make_interval(secs => ${windowSeconds}::int)
    ) recent
    WHERE used > ${limitBytes - addedBytes}::bigint ORDER BY "createdAt" DESC LIMIT 1`;
  if (blocking) throw new AppError("rate_limited", { retryAfterSeconds: Math.min(blocking.seconds, windowSeconds) });
}

const bytesOf = (entries: Entries) => sumOf(entries, ({ bytes }) => bytes.length);

/** @throws AppError `rate_limited` or `too_large` */
export function limitOwnGrowth(
  tx: Transaction,
  { settings }: Limits,
  memberId: string,
  entries: Entries,
  newAccountKey: boolean,
) {
  const need = newAccountKey ? "calledFor" : "ordinary";
  return requireRoom(
    tx,
    settings.rateLimits.ownKeyring,
    need,
    Prisma.sql`k.subject = ${person(memberId)}`,
    bytesOf(entries),
  );
}

type SharedGrowth = { subject: Subject; signerId: string; before: Keyring | null; entries: Entries };

/**
 * Limits the signer's share of this keyring, and what they add to all keyrings of their own accord.
 * @returns Whether the entries count towards the second.
 * @throws AppError `rate_limited` or `too_large`
 */
export async function limitSharedGrowth(tx: Transaction, { settings }: Limits, growth: SharedGrowth): Promise<boolean> {
  const { subject, signerId, before, entries } = growth;
  const { sharedKeyring, allKeyrings } = settings.rateLimits;
  const actions = entries.map(({ body }) => body.action);
  const need = needFor(before, actions, signerId, await partiesOf(tx, signerId));
  const addedBytes = bytesOf(entries) + actions.filter((action) => "generation" in action).length * WRAPPED_BYTES;
  const signed = Prisma.sql`${person(signerId)} = ANY(e.signers)`;
  await requireRoom(tx, sharedKeyring, need, Prisma.sql`k.subject = ${subject} AND ${signed}`, addedBytes);

  // Every first payment, chat and file needs a small new circle, and those are limited by number.
  const isSmallCircle =
    actions.length === 1 && actions[0]?.type === "create" && (isFixed(subject) || actions[0].holders.length === 1);
  if (isSmallCircle || need === "calledFor") return false;
  if (need === "ordinary") await requireRoom(tx, allKeyrings, need, Prisma.sql`e.chosen AND ${signed}`, addedBytes);
  return true;
}
