import { useTranslations } from "use-intl";
import { deactivate, reactivate } from "@/client/admin/members";
import type { Session } from "@/client/session";
import { useSession } from "../session/session";
import { ConfirmDialog } from "../ui/dialog";
import { useToast } from "../ui/toast";
import { type MemberDialogProps, useReloadMembers } from "./admin-queries";

const steps = {
  approve: ({ api }, memberId) => api.admin.approve.mutate({ memberId }),
  reject: ({ api }, memberId) => api.admin.reject.mutate({ memberId }),
  withdraw: ({ api }, memberId) => api.admin.withdrawInvitation.mutate({ memberId }),
  deactivate,
  reactivate,
} satisfies Record<string, (session: Session, memberId: string) => Promise<unknown>>;

export type Step = keyof typeof steps;

/** Says what a change of status will do, and makes it. */
export function StepDialog({ member: { id, name }, step, onClose }: MemberDialogProps & { step: Step }) {
  const t = useTranslations(`admin.steps.${step}`);
  const session = useSession();
  const reload = useReloadMembers();
  const toast = useToast();

  async function confirm() {
    await steps[step](session, id).finally(reload);
    toast(t("done", { name }));
  }

  return (
    <ConfirmDialog
      open
      title={t("title", { name })}
      confirmLabel={t("action")}
      danger={step !== "approve" && step !== "reactivate"}
      onConfirm={confirm}
      onClose={onClose}
    >
      <p>{t("body")}</p>
    </ConfirmDialog>
  );
}
