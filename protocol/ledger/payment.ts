import * as z from "zod";
import { defineTopic } from "../live";
import { idSchema, partyIdSchema } from "../party";
import { amountSchema } from "./amount";

/** What any member can pay or ask for. */
export const everydayTypes = ["work", "gift", "donation"] as const;
/** What a member signs: also a refund, and the admins' issuing and withdrawing of hours. */
const signedTypes = [...everydayTypes, "issue", "withdrawal", "refund"] as const;
/**
 * System entries, recorded by the server with no description. `carry` takes imported history back out of a balance whose
 * opening balance already includes it.
 */
const systemTypes = ["reversal", "opening", "carry", "settlement"] as const;
export const paymentTypes = [...signedTypes, ...systemTypes] as const;

export type EverydayType = (typeof everydayTypes)[number];
export type PaymentType = (typeof paymentTypes)[number];

export const reversalReasons = ["mistake", "duplicate", "dispute", "fraud", "other"] as const;
export type ReversalReason = (typeof reversalReasons)[number];

export const transferSchema = z.object({
  fromAccountId: idSchema,
  toAccountId: idSchema,
  fromParty: partyIdSchema,
  toParty: partyIdSchema,
  amountMinutes: amountSchema,
});

export type Transfer = z.infer<typeof transferSchema>;

export const requestFactsSchema = transferSchema.extend({ type: z.enum(everydayTypes) });

export const paymentFactsSchema = transferSchema.extend({
  type: z.enum(paymentTypes),
  correctsId: idSchema.nullable(),
  requestId: idSchema.nullable(),
});
export type PaymentFacts = z.infer<typeof paymentFactsSchema>;

/** A payment as a member asks for it, without its description. */
export const newPaymentSchema = paymentFactsSchema.extend({ id: idSchema, type: z.enum(signedTypes) });

/** To the owners of both accounts: a payment was made, or a request was made or closed. */
export const ledgerTopic = defineTopic(
  "ledger",
  transferSchema.pick({ fromParty: true, toParty: true }).extend({
    event: z.enum(["paid", "requested", "requestClosed"]),
    id: idSchema,
    actorId: idSchema.nullable(),
  }),
);

/** Whoever signs a payment: its payer, except that the admins sign a withdrawal, which they receive. */
export const signerOf = (facts: Pick<PaymentFacts, "type" | "fromParty" | "toParty">) =>
  facts.type === "withdrawal" ? facts.toParty : facts.fromParty;

/** An admin can reverse anything but a correction and the entries that balance other entries. */
export const isReversible = (type: PaymentType) => !["refund", "reversal", "carry", "settlement"].includes(type);

/** A receiver can send back what someone paid here, but not imported history or an opening balance. */
export const isRefundable = ({ type, imported }: { type: PaymentType; imported: boolean }) =>
  isReversible(type) && type !== "opening" && !imported;
