import { useState } from "react";
import { useTranslations } from "use-intl";
import { changeRole } from "@/client/admin/members";
import { isAtLeast, memberRoles } from "@/protocol/admin/roles";
import { useRefreshSession, useSession } from "../session/session";
import { ConfirmDialog } from "../ui/dialog";
import { Notice } from "../ui/notice";
import { RadioGroup } from "../ui/radio-group";
import { useToast } from "../ui/toast";
import { type MemberDialogProps, useReloadMembers } from "./admin-queries";

export function RoleDialog({ member, onClose }: MemberDialogProps) {
  const t = useTranslations("admin.role");
  const all = useTranslations();
  const session = useSession();
  const refreshSession = useRefreshSession();
  const reload = useReloadMembers();
  const toast = useToast();
  const [role, setRole] = useState(member.role);
  const steppingDown = member.id === session.member.id && role !== "admin";

  async function save() {
    await changeRole(session, member.id, role);
    toast(t(`done.${role}`, { name: member.name }));
    await (steppingDown ? refreshSession() : reload());
  }

  return (
    <ConfirmDialog
      open
      title={t("title", { name: member.name })}
      confirmLabel={all("common.save")}
      onConfirm={save}
      onClose={onClose}
    >
      <RadioGroup
        label={t("label")}
        value={role}
        onChange={setRole}
        options={memberRoles.map((value) => ({
          value,
          label: all(`roles.${value}`),
          hint: t(`hints.${value}`),
          disabled: member.status !== "active" && value !== "member",
        }))}
      />
      {!isAtLeast(role, member.role) && (
        <Notice tone={steppingDown ? "warning" : "info"}>{t(steppingDown ? "steppingDown" : "demoting")}</Notice>
      )}
    </ConfirmDialog>
  );
}
