import { useMutation } from "@tanstack/react-query";
import { useFormatter, useTranslations } from "use-intl";
import { describeAgent } from "@/client/device/agent";
import { useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Facts } from "../ui/card";
import type { AuditEntry } from "./entry";

function Address({ sequence }: { sequence: number }) {
  const t = useTranslations("audit.entry");
  const { data, mutateAsync } = useMutation(useTRPC().audit.revealAddress.mutationOptions());
  return (
    <div role="status" className="flex flex-col items-start gap-1">
      {data ? (
        (data.address ?? t(data.addressProblem ?? "noAddress"))
      ) : (
        <>
          <ActionButton size="sm" onAction={() => mutateAsync({ sequence })}>
            {t("reveal")}
          </ActionButton>
          <span className="text-sm text-muted">{t("revealHint")}</span>
        </>
      )}
    </div>
  );
}

export function EntryFacts({ entry }: { entry: AuditEntry }) {
  const t = useTranslations("audit.entry");
  const { dateTime } = useFormatter();
  const { browser, system } = describeAgent(entry.agent ?? "");
  return (
    <Facts
      facts={[
        { label: t("when"), value: dateTime(new Date(entry.at), { dateStyle: "medium", timeStyle: "long" }) },
        entry.agent !== null && {
          label: t("agent"),
          value: [browser, system].filter(Boolean).join(", ") || t("otherAgent"),
        },
        { label: t("address"), value: <Address sequence={entry.sequence} /> },
      ]}
    />
  );
}
