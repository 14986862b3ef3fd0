import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { useSession } from "../session/session";
import { Dialog } from "../ui/dialog";
import { Form, SubmitButton } from "../ui/form";
import { Notice } from "../ui/notice";
import type { MemberDialogProps } from "./admin-queries";
import { Handover } from "./handover";

export function ResetLinkDialog({ member, onClose }: MemberDialogProps) {
  const t = useTranslations("admin.reset");
  const { api } = useSession();
  const [link, setLink] = useState<{ url: string }>();
  const warning = <Notice tone="warning">{t("warning", { hours: limits.resetLinkHours })}</Notice>;

  return (
    <Dialog open onClose={onClose} title={t("title", { name: member.name })}>
      {link ? (
        <Handover label={t("link")} url={link.url} onDone={onClose}>
          {warning}
        </Handover>
      ) : (
        <Form onSubmit={async () => setLink(await api.admin.resetLink.mutate({ memberId: member.id }))}>
          <p>{t(member.keys?.custody ?? "private")}</p>
          {warning}
          <SubmitButton>{t("submit")}</SubmitButton>
        </Form>
      )}
    </Dialog>
  );
}
