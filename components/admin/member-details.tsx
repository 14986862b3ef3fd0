import { useMutation } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { LinkButton } from "../ui/button";
import { Facts } from "../ui/card";
import { Dialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import type { MemberDialogProps } from "./admin-queries";

const contactFields = ["email", "phone", "address"] as const;

function Contact({ memberId }: { memberId: string }) {
  const t = useTranslations("admin.details");
  const { data, mutateAsync } = useMutation(useTRPC().admin.revealContact.mutationOptions({ gcTime: 0 }));
  if (data?.locked)
    return (
      <Notice tone="warning" icon={Lock}>
        {t("locked")}
      </Notice>
    );
  if (data) {
    const facts = contactFields.map((field) => ({
      label: t(field),
      value: <span className="user-text">{data.value[field] ?? t("notGiven")}</span>,
    }));
    return <Facts facts={facts} />;
  }
  return (
    <div className="flex flex-col items-start gap-1">
      <ActionButton onAction={() => mutateAsync({ memberId })}>{t("reveal")}</ActionButton>
      <p className="text-sm text-muted">{t("revealHint")}</p>
    </div>
  );
}

export function MemberDetailsDialog({ member: { id, name, status, keys }, onClose }: MemberDialogProps) {
  const t = useTranslations("admin.details");
  const facts = keys
    ? [
        { label: t("custody"), value: t(`custodies.${keys.custody}`) },
        { label: t("recoveryKey"), value: t(keys.recoverySaved ? "saved" : "unsaved") },
        { label: t("secondFactor"), value: t(keys.secondFactor ? "on" : "off") },
      ]
    : [{ label: t("custody"), value: t("noKeys") }];
  return (
    <Dialog open onClose={onClose} title={name}>
      <Facts facts={facts} />
      <div aria-live="polite" className="border-t pt-4">
        <Contact memberId={id} />
      </div>
      {(status === "active" || status === "invited") && (
        <LinkButton href={`/members/${id}`} className="self-start">
          {t("profile")}
        </LinkButton>
      )}
    </Dialog>
  );
}
