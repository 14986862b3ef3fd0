import { useMutation } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import { useFormatter, useTranslations } from "use-intl";
import { parseDetails } from "@/protocol/audit/details";
import type { AppRouter } from "@/server/router";
import { useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Facts } from "../ui/card";

export type Entry = inferRouterOutputs<AppRouter>["audit"]["list"]["entries"][number];

export function ActorName({ entry }: { entry: Entry }) {
  const t = useTranslations("audit.entry");
  if (entry.actorName !== null) return <bdi>{entry.actorName}</bdi>;
  return <span className="text-muted">{t(entry.actorId === null ? "noActor" : "formerMember")}</span>;
}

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

const code = (text: string) => <code className="text-sm wrap-anywhere">{text}</code>;

function Details({ details }: { details: string }) {
  const parsed = parseDetails(details);
  if (typeof parsed !== "object" || parsed === null) return code(details);
  return (
    <ul>
      {Object.entries(parsed).map(([name, value]) => (
        <li key={name}>{code(`${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`)}</li>
      ))}
    </ul>
  );
}

export function EntryFacts({ entry }: { entry: Entry }) {
  const t = useTranslations("audit.entry");
  const { dateTime } = useFormatter();
  return (
    <Facts
      facts={[
        { label: t("number"), value: entry.sequence },
        { label: t("when"), value: dateTime(new Date(entry.at), { dateStyle: "medium", timeStyle: "long" }) },
        { label: t("actor"), value: <ActorName entry={entry} /> },
        entry.subjectId !== null && {
          label: t("subject"),
          value: entry.subjectName === null ? code(entry.subjectId) : <bdi>{entry.subjectName}</bdi>,
        },
        entry.details !== "{}" && { label: t("details"), value: <Details details={entry.details} /> },
        { label: t("address"), value: <Address sequence={entry.sequence} /> },
        entry.agent !== null && { label: t("agent"), value: code(entry.agent) },
        { label: t("requestId"), value: code(entry.requestId) },
      ]}
    />
  );
}
