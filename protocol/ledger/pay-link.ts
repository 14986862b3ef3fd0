import { limits } from "../limits";
import { idSchema } from "../party";
import { showAmount } from "./amount";

/** @param to An account's id, which for a member or an organisation's first account is the owner's. */
export function payLink({
  to,
  amountMinutes,
  description,
}: {
  to: string;
  amountMinutes?: number;
  description?: string;
}) {
  const amount = amountMinutes ? `&amount=${showAmount(amountMinutes)}` : "";
  // A browser never sends the fragment to the server.
  const fragment = description ? `#${new URLSearchParams({ description }).toString()}` : "";
  return `/pay?to=${to}${amount}${fragment}`;
}

/** What a link fills in. The amount stays text, for the form to judge like any other. */
export function readPayLink({ search, hash }: { search: string; hash: string }) {
  const query = new URLSearchParams(search);
  const description = new URLSearchParams(hash.slice(1)).get("description") ?? "";
  return {
    to: idSchema.safeParse(query.get("to")).data,
    amount: query.get("amount") ?? "",
    description: description.slice(0, limits.paymentDescriptionChars),
  };
}
