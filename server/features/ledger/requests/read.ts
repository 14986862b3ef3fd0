import { type Expression, sql } from "kysely";
import * as z from "zod";
import { type Bytes, toBase64 } from "@/protocol/bytes";
import { AppError } from "@/protocol/errors";
import type { requestFactsSchema } from "@/protocol/ledger/payment";
import { limits } from "@/protocol/limits";
import { partyIdSchema } from "@/protocol/party";
import type { MemberContext } from "@/server/core/context/context";
import { bundleOf } from "@/server/core/keyrings/bundle";
import type { RequestStatus } from "@/server/platform/db/generated/enums";
import { cursorAt, cursorSchema, newestFirst, pageOf } from "@/server/platform/db/paging";
import { toSql } from "@/server/platform/db/typed";
import { labelColumns } from "../accounts/state";
import { type ActingContext, actingParties } from "../acting";
import { readableRequests } from "../readers";

type Row = z.infer<typeof requestFactsSchema> & {
  id: string;
  description: Bytes;
  status: RequestStatus;
  at: Date;
  paymentId: string | null;
  /** What has undone its payment since. */
  undoneBy: "refund" | "reversal" | null;
  fromName: string | null;
  toName: string | null;
};

/** @param wanted Some of `readableRequests`. */
async function findRequests({ db, viewer }: MemberContext, wanted: Expression<unknown>, limit: number) {
  const found = await db.$queryRaw<Row[]>`
    SELECT p.id, p."fromAccountId", p."toAccountId", p."fromParty", p."toParty", p."amountMinutes", p.type::text,
      p.envelope AS description, p.status::text, p.at, ${labelColumns},
      (SELECT id FROM "Payment" WHERE "requestId" = p.id) AS "paymentId",
      (SELECT undoing.type::text FROM "Payment" paid JOIN "Payment" undoing ON undoing."correctsId" = paid.id
        WHERE paid."requestId" = p.id) AS "undoneBy"
    FROM ${toSql(wanted)} p ORDER BY p.at DESC, p.id DESC`;
  const { rows, nextCursor } = pageOf(found, limit, cursorAt);
  return {
    requests: rows.map(({ at, ...row }) => ({
      ...row,
      description: toBase64(row.description),
      createdAt: at.toISOString(),
    })),
    keys: await bundleOf(db, viewer.memberId, { envelopes: rows.map((row) => row.description) }),
    nextCursor,
  };
}

export const listRequestsSchema = z.object({
  /** True: only open ones. False: only closed ones. */
  open: z.boolean().optional(),
  otherParty: partyIdSchema.optional(),
  cursor: cursorSchema.nullish(),
  limit: z.int().min(1).max(limits.largestPageSize).default(limits.pageSize),
});

export function listRequests(ctx: ActingContext, input: z.infer<typeof listRequestsSchema>) {
  const { open, otherParty, cursor, limit } = input;
  // `and` leaves out what is undefined.
  const own = readableRequests(ctx.viewer.memberId).where(({ and, or }) =>
    or([and({ fromParty: ctx.party, toParty: otherParty }), and({ fromParty: otherParty, toParty: ctx.party })]),
  );
  const wanted = open === undefined ? own : own.where("status", open ? "=" : "<>", sql.lit("open"));
  return findRequests(ctx, newestFirst(wanted, cursor, limit), limit);
}

export async function readRequest(ctx: MemberContext, id: string) {
  const parties = await actingParties(ctx);
  const { requests, keys } = await findRequests(ctx, readableRequests(ctx.viewer.memberId).where("id", "=", id), 1);
  const [request] = requests;
  if (!request) throw new AppError("not_found");
  return { request, keys, ownParty: parties.includes(request.fromParty) ? request.fromParty : request.toParty };
}

export function countWaiting({ db, party }: ActingContext): Promise<number> {
  return db.paymentRequest.count({ where: { fromParty: party, status: "open" } });
}
