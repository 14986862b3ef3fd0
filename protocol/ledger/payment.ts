import * as z from "zod";
import { idSchema, partyIdSchema } from "../party";
import { defineTopic } from "../topic";
import { amountSchema } from "./amount";

/** What any member can pay or ask for. */
export const everydayTypes = ["work", "gift", "donation"] as const;
/** What a member signs: also a refund, and the admins' issuing and withdrawing of hours. */
export const signedTypes = [...everydayTypes, "issue", "withdrawal", "refund"] as const;
/**
 * System entries, recorded by the server with no description. `carry` takes imported history back out of a balance whose
 * opening balance already includes it.
 */
const systemTypes = ["reversal", "opening", "carry", "settlement"] as const;
export const paymentTypes = [...signedTypes, ...systemTypes] as const;

export type EverydayType = (typeof everydayTypes)[number];
export type SignedType = (typeof signedTypes)[number];
export type PaymentType = (typeof paymentTypes)[number];

export const reversalReasons = ["mistake", "duplicate", "dispute", "fraud", "other"] as const;
export type ReversalReason = (typeof reversalReasons)[number];

const transferSchema = z.object({
  fromAccountId: idSchema,
  toAccountId: idSchema,
  fromParty: partyIdSchema,
  toParty: partyIdSchema,
  amountMinutes: amountSchema,
});

export const requestFactsSchema = transferSchema.extend({ type: z.enum(everydayTypes) });

export const paymentFactsSchema = transferSchema.extend({
  type: z.enum(paymentTypes),
  correctsId: idSchema.nullable(),
  requestId: idSchema.nullable(),
});
export type PaymentFacts = z.infer<typeof paymentFactsSchema>;

/** To the owners of both accounts: a payment was made, or a request was made or closed. */
export const ledgerTopic = defineTopic(
  "ledger",
  transferSchema.pick({ fromParty: true, toParty: true }).extend({
    event: z.enum(["paid", "requested", "requestClosed"]),
    id: idSchema,
    actorId: idSchema.nullable(),
  }),
);
