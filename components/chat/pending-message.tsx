import clsx from "clsx";
import { CircleAlert, Clock } from "lucide-react";
import { useTranslations } from "use-intl";
import { draftsOf } from "@/client/chat/drafts";
import type { Entry } from "@/client/chat/entries";
import { type Outgoing, outboxOf } from "@/client/chat/outbox";
import { isAppError } from "@/protocol/errors";
import { useAttachments } from "../files/use-attachments";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { DateTime } from "../ui/date-time";
import { useErrorText } from "../ui/use-error-text";
import { Bubble, Content, Quote } from "./bubble";

function Remedies({ chatId, message }: { chatId: string; message: Outgoing["message"] }) {
  const t = useTranslations("chat.status");
  const session = useSession();
  const outbox = outboxOf(session);
  const attachments = useAttachments(chatId);

  function takeBack() {
    void draftsOf(session).putBack(chatId, message);
    for (const attachment of message.attachments ?? []) attachments.putBack(attachment);
    void outbox.discard(message.id);
  }

  return (
    <Actions className="justify-end">
      <Button size="sm" onClick={() => outbox.retry(message.id)}>
        {t("retry")}
      </Button>
      <Button size="sm" onClick={takeBack}>
        {t("takeBack")}
      </Button>
    </Actions>
  );
}

type Props = { item: Outgoing; continues: boolean; quoted: Entry | undefined };

export function PendingMessage({ item: { chat, message, queuedAtMs, error, stuck }, continues, quoted }: Props) {
  const t = useTranslations("chat.status");
  const errorText = useErrorText();
  const Icon = stuck ? CircleAlert : Clock;
  // The whole page says so when there is no connection.
  const explained = error !== undefined && !isAppError(error, "offline", "unavailable");

  return (
    <div className={clsx("flex flex-col items-end gap-1 ps-10", continues ? "pt-0.5" : "pt-2.5")}>
      <Bubble
        mine
        continues={continues}
        heading={quoted && <Quote entry={quoted} />}
        footer={
          <>
            <DateTime value={new Date(queuedAtMs)} format="time" />
            <Icon role="img" aria-label={t(stuck ? "stuck" : "pending")} className="size-3.5" />
          </>
        }
      >
        <Content content={message} />
      </Bubble>
      {explained && (
        <>
          <p role="alert" className="text-end text-sm text-danger">
            {t("stuck")}. {errorText(error)}
          </p>
          <Remedies chatId={chat.id} message={message} />
        </>
      )}
    </div>
  );
}
