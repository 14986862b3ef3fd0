import { useSearchParams } from "next/navigation";
import { useState } from "react";
import * as z from "zod";
import { auditActions, type AuditAction } from "@/protocol/audit/actions";

/** The filter as it is entered. Days are `YYYY-MM-DD`, or empty. */
export type Choices = {
  member: { id: string; name: string } | null;
  action: AuditAction | "";
  from: string;
  to: string;
};

export const noChoices: Choices = { member: null, action: "", from: "", to: "" };

/** Without it a date field takes years of six digits. */
export const lastDay = "9998-12-31";

const daySchema = z.iso
  .date()
  .refine((day) => day <= lastDay)
  .catch("");

/** The address has a copy, so that Back from an entry's link finds the filter as it was. It holds no member's name. */
export function useChoices(): [Choices, (choices: Choices) => void] {
  const address = useSearchParams();
  const [choices, setChoices] = useState((): Choices => {
    const id = z.uuid().safeParse(address.get("member")).data;
    return {
      member: id ? { id, name: "" } : null,
      action: auditActions.find((action) => action === address.get("action")) ?? "",
      from: daySchema.parse(address.get("from")),
      to: daySchema.parse(address.get("to")),
    };
  });

  function choose(next: Choices) {
    setChoices(next);
    const filled = Object.entries({ ...next, member: next.member?.id ?? "" }).filter(([, value]) => value !== "");
    const query = new URLSearchParams(filled).toString();
    history.replaceState(null, "", query ? `?${query}` : location.pathname);
  }
  return [choices, choose];
}
