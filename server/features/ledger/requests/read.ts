import * as z from "zod";
import { type Bytes, toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import type { requestFactsSchema } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { partyIdSchema } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import { cursorSchema, olderSql } from "@/server/platform/db/paging";
import { Prisma } from "@/server/platform/db/generated/client";
import type { RequestStatus } from "@/server/platform/db/generated/enums";
import { labelColumns } from "../accounts/state";
import { type ActingContext, actingParties } from "../acting";

type Row = z.infer<typeof requestFactsSchema> & {
  id: string;
  description: Bytes;
  status: RequestStatus;
  createdAt: Date;
  paymentId: string | null;
  /** What has undone its payment since. */
  undoneBy: "refund" | "reversal" | null;
  fromName: string | null;
  toName: string | null;
};

async function findRequests({ db, viewer }: MemberContext, conditions: Prisma.Sql[], limit: number) {
  const rows = await db.$queryRaw<Row[]>`
    SELECT p.id, p."fromAccountId", p."toAccountId", p."fromParty", p."toParty", p."amountMinutes", p.type::text,
      p.description, p.status::text, p."createdAt", ${labelColumns},
      (SELECT id FROM "Payment" WHERE "requestId" = p.id) AS "paymentId",
      (SELECT undoing.type::text FROM "Payment" paid JOIN "Payment" undoing ON undoing."correctsId" = paid.id
        WHERE paid."requestId" = p.id) AS "undoneBy"
    FROM "PaymentRequest" p WHERE ${Prisma.join(conditions, " AND ")}
    ORDER BY p."createdAt" DESC, p.id DESC LIMIT ${limit}`;
  return {
    requests: rows.map((row) => ({
      ...row,
      description: toBase64(row.description),
      createdAt: row.createdAt.toISOString(),
    })),
    keys: await bundleOf(db, viewer.memberId, { envelopes: rows.map((row) => row.description) }),
  };
}

const involving = (parties: string[]) =>
  Prisma.sql`(p."fromParty" = ANY(${parties}::text[]) OR p."toParty" = ANY(${parties}::text[]))`;

export const listRequestsSchema = z.object({
  /** True: only open ones. False: only closed ones. */
  open: z.boolean().optional(),
  otherParty: partyIdSchema.optional(),
  cursor: cursorSchema.nullish(),
  limit: z.int().min(1).max(limits.largestPageSize).default(limits.pageSize),
});

export async function listRequests(ctx: ActingContext, input: z.infer<typeof listRequestsSchema>) {
  const { open, otherParty, cursor, limit } = input;
  const conditions = [
    involving([ctx.party]),
    open !== undefined && (open ? Prisma.sql`p.status = 'open'` : Prisma.sql`p.status <> 'open'`),
    otherParty &&
      Prisma.sql`(${ctx.party}::text, ${otherParty}::text) IN ((p."fromParty", p."toParty"), (p."toParty", p."fromParty"))`,
    olderSql(cursor, Prisma.sql`p."createdAt", p.id`),
  ].flatMap((condition) => condition || []);
  const { requests, keys } = await findRequests(ctx, conditions, limit + 1);
  const last = requests.length > limit ? requests[limit - 1] : undefined;
  return { requests: requests.slice(0, limit), keys, nextCursor: last ? { at: last.createdAt, id: last.id } : null };
}

export async function readRequest(ctx: MemberContext, id: string) {
  const parties = await actingParties(ctx);
  const { requests, keys } = await findRequests(ctx, [Prisma.sql`p.id = ${id}::uuid`, involving(parties)], 1);
  const [request] = requests;
  if (!request) throw new AppError("not_found");
  return { request, keys, ownParty: parties.includes(request.fromParty) ? request.fromParty : request.toParty };
}

export function countWaiting({ db, party }: ActingContext): Promise<number> {
  return db.paymentRequest.count({ where: { fromParty: party, status: "open" } });
}
