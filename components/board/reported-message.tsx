import type { PrivatePostContent } from "@/protocol/board/kinds";
import { person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { DateTime } from "../ui/date-time";

export type Report = NonNullable<PrivatePostContent["report"]>;

export function ReportedMessage({ report }: { report: Report }) {
  const authors = report.authorId ? [person(report.authorId)] : [];
  const nameOf = usePartyNames(authors);
  return (
    <figure className="flex flex-col gap-1 rounded-control border-s-4 border-edge bg-sunken px-4 py-3">
      <figcaption className="flex flex-wrap gap-x-2 text-sm text-muted">
        <bdi className="font-semibold empty:hidden">{authors.map((author) => nameOf(author))}</bdi>
        <DateTime value={report.sentAt} />
      </figcaption>
      <blockquote className="user-text">{report.text}</blockquote>
    </figure>
  );
}
