import clsx from "clsx";
import { FileIcon } from "lucide-react";
import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { Report } from "@/protocol/board/kinds";
import type { Attachment } from "@/protocol/files/attachment";
import { person } from "@/protocol/party";
import { AttachmentList } from "../files/attachment-list";
import { drawableThumbnail, thumbnailUrl } from "../files/thumbnail";
import { usePartyNames } from "../keyrings/use-party-names";
import { DateTime } from "../ui/date-time";

function LeftOut({ file }: { file: NonNullable<Report["leftOut"]>[number] }) {
  const t = useTranslations("board.report");
  const thumbnail = drawableThumbnail(file.thumbnail);
  const name = visibleName(file.name);
  return (
    <div className="flex w-64 max-w-full flex-col rounded-control border bg-surface text-sm">
      {thumbnail && (
        <img src={thumbnailUrl(thumbnail)} alt={name} className="max-h-72 rounded-t-control object-contain" />
      )}
      <p className="user-text px-3 pt-1 font-medium">{name}</p>
      <p className="px-3 pb-1 text-muted">{t("leftOut")}</p>
    </div>
  );
}

function FileLine({ file }: { file: Attachment }) {
  const thumbnail = drawableThumbnail(file.thumbnail);
  return (
    <p className="flex items-center gap-2 text-sm">
      {thumbnail ? (
        <img src={thumbnailUrl(thumbnail)} alt="" className="size-8 shrink-0 rounded-lg object-cover" />
      ) : (
        <FileIcon aria-hidden className="m-1.5 size-5 shrink-0 text-muted" />
      )}
      <bdi className="truncate">{visibleName(file.name)}</bdi>
    </p>
  );
}

/** `brief` is for the reporter, who has seen the message, and whose form should fit on a phone. */
export function ReportedMessage({ report, brief }: { report: Report; brief?: boolean }) {
  const authors = report.authorId ? [person(report.authorId)] : [];
  const nameOf = usePartyNames(authors);
  return (
    <figure className="flex flex-col gap-1 rounded-control border-s-4 border-edge bg-sunken px-4 py-3">
      <figcaption className="flex flex-wrap gap-x-2 text-sm text-muted">
        <bdi className="font-semibold empty:hidden">{authors.map((author) => nameOf(author))}</bdi>
        <DateTime value={report.sentAt} />
      </figcaption>
      <blockquote className={clsx("user-text empty:hidden", brief && "line-clamp-3")}>{report.text}</blockquote>
      {brief ? (
        report.attachments?.map((file, index) => <FileLine key={index} file={file} />)
      ) : (
        <AttachmentList attachments={report.attachments} />
      )}
      {report.leftOut?.map((file, index) => (
        <LeftOut key={index} file={file} />
      ))}
    </figure>
  );
}
