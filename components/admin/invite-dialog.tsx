import { useState } from "react";
import { useTranslations } from "use-intl";
import { newAttempt } from "@/client/auth/last-step";
import { isAppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { useDoor } from "../auth/visitor";
import { useSession } from "../session/session";
import { Checkbox } from "../ui/checkbox";
import { useDateText } from "../ui/date-time";
import { Dialog } from "../ui/dialog";
import { Form, formText, SubmitButton } from "../ui/form";
import { FormProblem } from "../ui/form-problem";
import { Notice } from "../ui/notice";
import { TextField } from "../ui/text-field";
import { type Invitation, type MemberDialogProps, useReloadMembers } from "./admin-queries";
import { Handover } from "./handover";

const useMailOn = () => useDoor().data?.mail ?? false;

function Invited({ invitation, onDone }: { invitation: Invitation; onDone: () => void }) {
  const t = useTranslations("admin.invite");
  const date = useDateText()(invitation.expiresAt, "date");
  return (
    <Handover label={t("link")} url={invitation.url} onDone={onDone}>
      <Notice tone="success">{t(invitation.mailed ? "mailed" : "handOver", { date })}</Notice>
    </Handover>
  );
}

function InviteForm({ onDone }: { onDone: () => void }) {
  const t = useTranslations("admin.invite");
  const { api } = useSession();
  const reload = useReloadMembers();
  const mailOn = useMailOn();
  const [invitation, setInvitation] = useState<Invitation>();
  const [attempt] = useState(newAttempt);

  async function invite(data: FormData) {
    try {
      const email = formText(data, "email").trim() || undefined;
      setInvitation(await api.admin.invite.mutate({ name: formText(data, "name"), email, attempt }));
    } catch (error) {
      throw isAppError(error, "email_taken") ? new FormProblem(t("emailTaken"), "email") : error;
    } finally {
      // Also after a failure: a lost answer may have been a yes.
      void reload();
    }
  }

  if (invitation) return <Invited invitation={invitation} onDone={onDone} />;
  return (
    <Form onSubmit={invite}>
      <p className="text-muted">{t("description")}</p>
      <TextField name="name" label={t("name")} required maxLength={limits.nameChars} autoComplete="off" />
      <TextField
        name="email"
        label={t("email")}
        hint={t(mailOn ? "emailHint" : "emailHintMailOff")}
        inputMode="email"
        autoCapitalize="none"
        autoComplete="off"
        maxLength={limits.typedEmailChars}
      />
      <SubmitButton>{t("submit")}</SubmitButton>
    </Form>
  );
}

export function InviteDialog({ open, onClose }: { open: boolean; onClose: () => void }) {
  const t = useTranslations("admin.invite");
  return (
    <Dialog open={open} onClose={onClose} title={t("title")}>
      <InviteForm onDone={onClose} />
    </Dialog>
  );
}

export function InviteAgainDialog({ member, onClose }: MemberDialogProps) {
  const t = useTranslations("admin.invite");
  const { api } = useSession();
  const reload = useReloadMembers();
  const canMail = useMailOn() && member.hasEmail;
  const [invitation, setInvitation] = useState<Invitation>();
  const [attempt] = useState(newAttempt);

  async function invite(data: FormData) {
    setInvitation(await api.admin.inviteAgain.mutate({ memberId: member.id, byMail: data.has("byMail"), attempt }));
    await reload();
  }

  return (
    <Dialog open onClose={onClose} title={t("againTitle", { name: member.name })}>
      {invitation ? (
        <Invited invitation={invitation} onDone={onClose} />
      ) : (
        <Form onSubmit={invite}>
          <p>{t("againBody")}</p>
          {canMail && <Checkbox name="byMail" label={t("byMail")} defaultChecked />}
          <SubmitButton>{t("submit")}</SubmitButton>
        </Form>
      )}
    </Dialog>
  );
}
