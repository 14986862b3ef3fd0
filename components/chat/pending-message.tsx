import clsx from "clsx";
import { CircleAlert, Clock, LockOpen } from "lucide-react";
import { useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import type { Outgoing } from "@/client/chat/outbox";
import { unsentFilesOf } from "@/client/chat/unsent-files";
import { isAppError } from "@/protocol/errors";
import { UploadRow } from "../files/upload-row";
import { useSession } from "../session/session";
import { Badge } from "../ui/badge";
import { DateTime } from "../ui/date-time";
import { useWatched } from "../ui/use-watched";
import { Bubble, Content, Quote } from "./bubble";
import { Remedies, useReasonText } from "./remedies";

type Props = { item: Outgoing; continues: boolean; quoted: ChatEntry | undefined };

export function PendingMessage({ item, continues, quoted }: Props) {
  const t = useTranslations();
  const reasonText = useReasonText();
  const { message, unsentFileIds, queuedAtMs, error, stuck } = item;
  const unsent = useWatched(unsentFilesOf(useSession()));
  // Until it is sealed, its files are not attachments yet.
  const files = message.attachments ? [] : unsent.filter(({ id }) => unsentFileIds.includes(id));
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
            <Icon role="img" aria-label={t(stuck ? "chat.status.stuck" : "chat.status.pending")} className="size-3.5" />
          </>
        }
      >
        {files.length > 0 && (
          <ul aria-label={t("files.attachments")} className="my-1 flex w-64 max-w-full flex-col gap-1.5">
            {files.map((file) => (
              <li key={file.id} className="flex items-center gap-2 rounded-control border bg-surface p-1.5 text-ink">
                <UploadRow upload={file} />
              </li>
            ))}
          </ul>
        )}
        <Content content={message} />
        {message.plainConfirmed && (
          <p>
            <Badge tone="warning" icon={LockOpen}>
              {t("keys.marks.plain")}
            </Badge>
          </p>
        )}
      </Bubble>
      {explained && (
        <p role="alert" className="text-end text-sm text-danger">
          {t(stuck ? "chat.status.stuck" : "outbox.delayed")}. {reasonText(error)}
        </p>
      )}
      {(explained || files.some(({ state }) => state !== "done")) && <Remedies item={item} />}
    </div>
  );
}
