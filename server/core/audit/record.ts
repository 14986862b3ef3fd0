import type { AuditAction } from "@/protocol/audit/actions";
import { transact, type Transaction } from "@/server/platform/db/client";
import type { Context } from "../context/context";
import { addressDigest, saltAddress } from "./address";
import { auditChain } from "./chain";
import { unlinked } from "./circles";

type Detail = string | number | boolean | null | undefined | readonly Detail[] | { [name: string]: Detail };

type AuditEvent = {
  action: AuditAction;
  /** Left out: the viewer. Null: the server, an operator or someone unknown. */
  actorId?: string | null;
  /** The member it was done to if there is one, else the record. */
  subjectId?: string | null;
  /** Ids, counts, codes and settings. Stored in the clear for years: never content or personal data. */
  details?: Record<string, Detail>;
};

/** Text as PostgreSQL will give it back, since that is what verification hashes. */
const storable = (text: string | null | undefined) =>
  typeof text === "string" ? Buffer.from(text.replaceAll("\0", "")).toString() : null;

/** Appends to the audit log. Call it last in a transaction: the chain stays locked until that commits. */
export async function audit(tx: Transaction, ctx: Context, event: AuditEvent): Promise<void> {
  if (tx === ctx.db) return transact(ctx.db, (own) => audit(own, ctx, event));

  const chain = auditChain(ctx.secrets);
  const address = ctx.request.address && !ctx.masterKey.locked ? saltAddress(ctx.request.address) : null;

  const [end] = await tx.$queryRaw<{ sequence: bigint; link: string; atMs: number }[]>`
    INSERT INTO "AuditChain" ("lastSequence") VALUES (1)
    ON CONFLICT ("singleton") DO UPDATE SET "lastSequence" = "AuditChain"."lastSequence" + 1
    RETURNING "lastSequence" AS "sequence", "lastLink" AS "link",
      floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS "atMs"`;
  if (!end) throw new Error("The audit chain gave no sequence number");

  const given = {
    sequence: end.sequence,
    at: new Date(end.atMs),
    action: event.action,
    actorId: storable(event.actorId === undefined ? ctx.viewer?.memberId : event.actorId),
    subjectId: storable(event.subjectId),
    details: JSON.stringify(event.details ?? {}),
    address,
    addressDigest: address && addressDigest(address),
    agent: storable(ctx.request.agent),
    requestId: ctx.request.id,
  };
  const entry = { ...given, ...unlinked(given) };
  const hash = chain.hash(end.link, entry);
  await tx.auditEntry.createMany({ data: { ...entry, hash } });
  await tx.$executeRaw`UPDATE "AuditChain" SET "lastLink" = ${chain.linkAfter(hash)}`;
}
