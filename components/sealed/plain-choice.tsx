import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { Checkbox } from "../ui/checkbox";
import { useConfirm } from "../ui/confirm";

const POLICY_FRESH_MS = 60_000;

/**
 * Lets the member write without encryption, where the admin allows that. The server's policy can only offer the choice:
 * `confirmed` starts false whatever it says.
 * @param refusedId The latest record that was refused for being plain. A new one shows that the policy has changed.
 */
export function usePlainChoice(kind: string, refusedId?: string): { confirmed: boolean; control: ReactNode } {
  const t = useTranslations("keys.plain");
  const confirm = useConfirm();
  const [chosen, setChosen] = useState(false);
  const policy = useQuery(useTRPC().sealed.policy.queryOptions(undefined, { staleTime: POLICY_FRESH_MS }));
  const { refetch } = policy;
  useEffect(() => {
    if (refusedId) void refetch();
  }, [refusedId, refetch]);
  const mode = policy.data?.[kind] ?? "required";
  if (mode === "required") {
    // If the policy is loosened again, the member chooses again.
    if (chosen) setChosen(false);
    return { confirmed: false, control: null };
  }

  async function choose(plain: boolean) {
    setChosen(
      plain && (await confirm({ title: t("title"), body: t("body"), confirmLabel: t("confirm"), danger: true })),
    );
  }
  const hint = mode === "off" ? t("off") : undefined;
  return {
    confirmed: chosen,
    control: <Checkbox label={t("label")} hint={hint} checked={chosen} onChange={(plain) => void choose(plain)} />,
  };
}
