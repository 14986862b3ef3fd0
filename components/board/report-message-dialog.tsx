import { useEffect, useState } from "react";
import { useTranslations } from "use-intl";
import { draftReport } from "@/client/board/reports";
import type { PrivatePostContent, Report } from "@/protocol/board/kinds";
import { limits } from "@/protocol/limits";
import { sumOf } from "@/protocol/sum-of";
import { useSession } from "../session/session";
import { Checkbox } from "../ui/checkbox";
import { Dialog } from "../ui/dialog";
import { formText } from "../ui/form";
import { TextArea } from "../ui/text-field";
import { useToast } from "../ui/toast";
import { useSizeText } from "../ui/use-size-text";
import { PrivatePostForm } from "./private-post-form";
import { ReportedMessage } from "./reported-message";

/** Sends one chat message, with its files, to the moderators as a private post. */
export function ReportMessageDialog({ message, onClose }: { message: Report; onClose: () => void }) {
  const t = useTranslations("board.report");
  const session = useSession();
  const toast = useToast();
  const sizeText = useSizeText();
  const [draft] = useState(() => draftReport(session, message));
  useEffect(() => () => void draft.discard(), [draft]);
  const files = message.attachments ?? [];

  async function toContent(data: FormData) {
    const report = await draft.prepare({ withCopies: data.has("withCopies") });
    return { title: t("postTitle"), text: formText(data, "text"), report };
  }

  function sent(href: string, { report }: PrivatePostContent) {
    const count = report?.leftOut?.length;
    toast(count ? t("sentWithout", { count }) : t("sent"), { href });
    onClose();
  }

  return (
    <Dialog open onClose={onClose} title={t("title")} description={t("explanation")}>
      <PrivatePostForm toContent={toContent} onSent={sent}>
        <ReportedMessage report={message} brief />
        {files.length > 0 && (
          <Checkbox
            name="withCopies"
            defaultChecked
            label={t("withCopies", { count: files.length, size: sizeText(sumOf(files, (file) => file.sizeBytes)) })}
            hint={t("withCopiesHint")}
          />
        )}
        <TextArea label={t("reason")} name="text" rows={3} maxLength={limits.postChars} />
      </PrivatePostForm>
    </Dialog>
  );
}
