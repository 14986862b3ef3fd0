import * as z from "zod";
import { limits } from "../limits";
import { fixedCircle, type PartyId } from "../party";
import { defineKind, type Kind, textBytes } from "../sealed/field";
import { paymentFactsSchema, requestFactsSchema, signerOf } from "./payment";

/** The owners of two accounts, who read what is written about payments between them. */
export const pairCircle = ({ fromParty, toParty }: { fromParty: PartyId; toParty: PartyId }) =>
  fixedCircle("pair", fromParty, toParty);

export const descriptionSchema = z.object({
  text: z.string().max(limits.paymentDescriptionChars),
  reference: z.string().max(limits.paymentReferenceChars).optional(),
});
export type Description = z.infer<typeof descriptionSchema>;

const description = {
  content: descriptionSchema,
  maxBytes: textBytes(limits.paymentDescriptionChars + limits.paymentReferenceChars),
  circle: pairCircle,
};

const payment = defineKind("payment", { model: "Payment", facts: paymentFactsSchema });
export const paymentDescription = payment.field("description", { ...description, writer: signerOf });

const request = defineKind("paymentRequest", { model: "PaymentRequest", facts: requestFactsSchema });
export const requestDescription = request.field("description", { ...description, writer: (facts) => facts.toParty });

export const ledgerKinds: Kind[] = [payment, request];
