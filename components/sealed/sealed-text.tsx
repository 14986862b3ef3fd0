import { Hourglass, Lock, LockOpen, ShieldAlert } from "lucide-react";
import type { ReactNode } from "react";
import { useFormatter, useTranslations } from "use-intl";
import type { Opened, Readable, Unreadable } from "@/client/sealed/opened";
import { type PartyId, person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { Badge } from "../ui/badge";

const NAMES_SHOWN = 3;

function WaitingFor({ parties }: { parties: PartyId[] }) {
  const t = useTranslations("keys.unreadable");
  const format = useFormatter();
  const shown = parties.slice(0, NAMES_SHOWN);
  const nameOf = usePartyNames(shown);
  return t("waitingFor", { names: format.list(shown.map(nameOf), { type: "disjunction" }) });
}

function WhyUnreadable({ opened: { reason, waitingFor } }: { opened: Unreadable }) {
  const t = useTranslations("keys.unreadable");
  const Icon = reason === "failed" ? ShieldAlert : reason === "waiting" || reason === "unavailable" ? Hourglass : Lock;
  return (
    <span className="inline-flex items-start gap-1.5 italic">
      <Icon aria-hidden className="mt-1 size-4 shrink-0" />
      <span>{waitingFor.length > 0 ? <WaitingFor parties={waitingFor} /> : t(reason)}</span>
    </span>
  );
}

function SealedBy({ memberId }: { memberId: string }) {
  const t = useTranslations("keys.marks");
  const nameOf = usePartyNames([person(memberId)]);
  return <Badge icon={Lock}>{t("sealedLater", { name: nameOf(person(memberId)) })}</Badge>;
}

/** Nothing for the ordinary case: sealed by its author, with keys that the member accepts. */
export function SealMark({ opened }: { opened: Readable<unknown> }) {
  const t = useTranslations("keys.marks");
  if (opened.mode === "plain")
    return (
      <Badge tone="warning" icon={LockOpen}>
        {t("plain")}
      </Badge>
    );
  if (opened.unconfirmed)
    return (
      <Badge tone="warning" icon={ShieldAlert}>
        {t("unconfirmed")}
      </Badge>
    );
  return opened.mode === "sealedLater" && opened.authorId ? <SealedBy memberId={opened.authorId} /> : null;
}

/** A field's content with its mark, or why it will not open. */
export function SealedText<Content>({
  opened,
  children,
}: {
  opened: Opened<Content>;
  children: (content: Content) => ReactNode;
}) {
  if (!opened.ok) return <WhyUnreadable opened={opened} />;
  return (
    <>
      {children(opened.content)} <SealMark opened={opened} />
    </>
  );
}
