import { useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Button } from "../ui/button";
import { DateTime } from "../ui/date-time";
import { Dialog } from "../ui/dialog";
import { Table } from "../ui/table";
import { ActorName, EntryFacts, type Entry } from "./entry-facts";
import { useActionLabel } from "./use-action-label";

type EntryTableProps = { entries: Entry[]; onChooseMember: (member: { id: string; name: string }) => void };

export function EntryTable({ entries, onChooseMember }: EntryTableProps) {
  const t = useTranslations("audit");
  const actionLabel = useActionLabel();
  const [shown, setShown] = useState<Entry>();

  // The picker offers no deactivated member, and they are who an admin often looks for.
  const member = (id: string | null, name: string | null): ReactNode =>
    id !== null &&
    name !== null && (
      <button
        type="button"
        className="link min-h-6 text-start wrap-anywhere"
        aria-label={t("entry.showOnly", { name })}
        onClick={() => onChooseMember({ id, name })}
      >
        <bdi>{name}</bdi>
      </button>
    );

  return (
    <>
      <Table
        label={t("title")}
        rows={entries}
        rowKey={({ sequence }) => sequence}
        columns={[
          { header: t("entry.when"), cell: ({ at }) => <DateTime value={at} /> },
          {
            header: t("entry.action"),
            cell: ({ action }) => <span className="font-medium">{actionLabel(action)}</span>,
          },
          {
            header: t("entry.actor"),
            cell: (entry) => member(entry.actorId, entry.actorName) || <ActorName entry={entry} />,
          },
          { header: t("entry.subject"), cell: (entry) => member(entry.subjectId, entry.subjectName) },
          {
            header: t("entry.details"),
            hideHeader: true,
            align: "end",
            cell: (entry) => (
              <Button
                size="sm"
                aria-label={t("entry.open", { number: String(entry.sequence) })}
                onClick={() => setShown(entry)}
              >
                {t("entry.details")}
              </Button>
            ),
          },
        ]}
      />
      <Dialog
        wide
        open={shown !== undefined}
        onClose={() => setShown(undefined)}
        title={actionLabel(shown?.action ?? "")}
      >
        {shown && <EntryFacts entry={shown} />}
      </Dialog>
    </>
  );
}
