import { useState } from "react";
import { useTranslations } from "use-intl";
import { Actions, Button } from "../ui/button";
import { List, ListItem } from "../ui/card";
import { DateTime } from "../ui/date-time";
import { Dialog } from "../ui/dialog";
import type { AuditEntry, Names } from "./entry";
import { EntryFacts } from "./entry-facts";
import { EntryLink } from "./entry-link";
import { Sentence } from "./sentence";

type EntryListProps = {
  entries: AuditEntry[];
  names: Names;
  onChooseMember: (member: { id: string; name: string }) => void;
};

function membersIn({ actorId, subjectId, transfer }: AuditEntry, names: Names) {
  const ids = [actorId, subjectId, transfer?.fromAccountId, transfer?.toAccountId];
  return Object.entries(names).flatMap(([id, { kind, name }]) =>
    kind === "member" && ids.includes(id) ? { id, name } : [],
  );
}

export function EntryList({ entries, names, onChooseMember }: EntryListProps) {
  const t = useTranslations("audit");
  const [shown, setShown] = useState<AuditEntry>();
  const close = () => setShown(undefined);

  return (
    <>
      <List aria-label={t("title")}>
        {entries.map((entry) => (
          <ListItem key={entry.sequence}>
            <div className="min-w-0 grow">
              <p className="wrap-anywhere">
                <Sentence entry={entry} names={names} />
              </p>
              <div className="flex flex-wrap items-center gap-x-3 text-sm">
                <DateTime value={entry.at} className="py-1 text-muted" />
                <EntryLink entry={entry} />
              </div>
            </div>
            <Button
              size="sm"
              className="shrink-0"
              aria-label={t("entry.open", { number: String(entry.sequence) })}
              onClick={() => setShown(entry)}
            >
              {t("entry.details")}
            </Button>
          </ListItem>
        ))}
      </List>
      <Dialog
        wide
        open={shown !== undefined}
        onClose={close}
        title={t("entry.title", { number: String(shown?.sequence ?? "") })}
      >
        {shown && (
          <>
            <p className="wrap-anywhere">
              <Sentence entry={shown} names={names} />
            </p>
            <EntryFacts entry={shown} />
            {/* The picker offers no deactivated member, and they are who an admin often looks for. */}
            <Actions>
              {membersIn(shown, names).map((member) => (
                <Button
                  key={member.id}
                  size="sm"
                  onClick={() => {
                    close();
                    onChooseMember(member);
                  }}
                >
                  {t("entry.showOnly", { name: member.name })}
                </Button>
              ))}
            </Actions>
          </>
        )}
      </Dialog>
    </>
  );
}
