import { IdCard, KeyRound, Link2, Shield, UserCheck, UserX } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { useSession } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Actions, Button } from "../ui/button";
import { ListItem } from "../ui/card";
import { useDateText } from "../ui/date-time";
import { Menu } from "../ui/menu";
import type { ListedMember } from "./admin-queries";
import { InviteAgainDialog } from "./invite-dialog";
import { MemberDetailsDialog } from "./member-details";
import { ResetLinkDialog } from "./reset-link-dialog";
import { RoleDialog } from "./role-dialog";
import { type Step, StepDialog } from "./step-dialog";

const statusTones = { invited: "neutral", awaitingApproval: "warning", deactivated: "danger" } as const;

function useDateLine({ status, createdAt, invitedUntil }: ListedMember): string {
  const t = useTranslations("admin.members");
  const dateText = useDateText();
  if (status !== "invited") {
    return t(status === "awaitingApproval" ? "applied" : "since", { date: dateText(createdAt, "date") });
  }
  return invitedUntil ? t("invitedUntil", { date: dateText(invitedUntil, "date") }) : t("noLink");
}

export function MemberRow({ member }: { member: ListedMember }) {
  const t = useTranslations("admin.members");
  const all = useTranslations();
  const isSelf = useSession().member.id === member.id;
  const [shown, show] = useState<"details" | "role" | "invitation" | "reset" | { step: Step } | null>(null);
  const { id, name, role, status } = member;
  const dialog = { member, onClose: () => show(null) };
  const step = (step: Step) => ({ label: all(`admin.steps.${step}.action`), onSelect: () => show({ step }) });

  return (
    <ListItem className="flex-wrap">
      <Avatar name={name} id={id} />
      <div className="min-w-0 flex-1 basis-32">
        <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <bdi className="min-w-0 font-medium wrap-anywhere">{name}</bdi>
          {isSelf && <Badge>{all("common.you")}</Badge>}
          {role !== "member" && <Badge tone="accent">{all(`roles.${role}`)}</Badge>}
          {status !== "active" && status !== "deleted" && (
            <Badge tone={statusTones[status]}>{t(`statuses.${status}`)}</Badge>
          )}
          {member.emailUnchecked && <Badge tone="warning">{t("emailUnchecked")}</Badge>}
        </p>
        <p className="text-sm text-muted">{useDateLine(member)}</p>
      </div>
      {status === "awaitingApproval" && (
        <div className="max-sm:order-last max-sm:w-full">
          <Actions>
            <Button size="sm" variant="primary" onClick={step("approve").onSelect}>
              {step("approve").label}
            </Button>
            <Button size="sm" onClick={step("reject").onSelect}>
              {step("reject").label}
            </Button>
          </Actions>
        </div>
      )}
      <Menu
        label={t("manage", { name })}
        items={[
          { label: t("details"), icon: IdCard, onSelect: () => show("details") },
          (status === "active" || role !== "member") && {
            label: t("changeRole"),
            icon: Shield,
            onSelect: () => show("role"),
          },
          status === "invited" && { label: t("inviteAgain"), icon: Link2, onSelect: () => show("invitation") },
          status === "active" && { label: t("resetLink"), icon: KeyRound, onSelect: () => show("reset") },
          status === "deactivated" && { ...step("reactivate"), icon: UserCheck },
          (status === "active" || status === "invited") &&
            !isSelf && { ...step("deactivate"), icon: UserX, danger: true },
          status === "invited" && { ...step("withdraw"), icon: UserX, danger: true },
        ]}
      />
      {shown === "details" && <MemberDetailsDialog {...dialog} />}
      {shown === "role" && <RoleDialog {...dialog} />}
      {shown === "invitation" && <InviteAgainDialog {...dialog} />}
      {shown === "reset" && <ResetLinkDialog {...dialog} />}
      {typeof shown === "object" && shown && <StepDialog {...dialog} step={shown.step} />}
    </ListItem>
  );
}
