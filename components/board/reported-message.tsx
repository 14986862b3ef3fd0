import { useTranslations } from "use-intl";
import { visibleName } from "@/client/files/names";
import type { Report } from "@/protocol/board/kinds";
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

export function ReportedMessage({ report }: { report: Report }) {
  const authors = report.authorId ? [person(report.authorId)] : [];
  const nameOf = usePartyNames(authors);
  return (
    <figure className="flex flex-col gap-1 rounded-control border-s-4 border-edge bg-sunken px-4 py-3">
      <figcaption className="flex flex-wrap gap-x-2 text-sm text-muted">
        <bdi className="font-semibold empty:hidden">{authors.map((author) => nameOf(author))}</bdi>
        <DateTime value={report.sentAt} />
      </figcaption>
      <blockquote className="user-text empty:hidden">{report.text}</blockquote>
      <AttachmentList attachments={report.attachments} />
      {report.leftOut?.map((file, index) => (
        <LeftOut key={index} file={file} />
      ))}
    </figure>
  );
}
