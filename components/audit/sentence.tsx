import { useFormatter, useTranslations, type RichTranslationValues } from "use-intl";
import { auditActions } from "@/protocol/audit/actions";
import { parseDetails } from "@/protocol/audit/details";
import { useKindName } from "../sealed/use-kind-name";
import { useDateText } from "../ui/date-time";
import { blankReaders, type Blanks } from "./blanks";
import type { AuditEntry, Names } from "./entry";
import { Actor, Mention } from "./mention";

/** Who did what to whom, and from what to what. */
export function Sentence({ entry, names }: { entry: AuditEntry; names: Names }) {
  const wording = { t: useTranslations(), format: useFormatter(), kindName: useKindName(), dateText: useDateText() };
  const { t, format } = wording;

  function toValue(blank: Blanks[string]): RichTranslationValues[string] {
    if (!Array.isArray(blank)) return typeof blank === "boolean" ? String(blank) : blank;
    return () => format.list(blank.map((who) => <Mention key={who} who={who} names={names} />));
  }

  const people = {
    actor: () => <Actor who={entry.actorId} names={names} />,
    subject: () => <Mention who={entry.subjectId} names={names} />,
  };
  const action = auditActions.find((known) => known === entry.action);
  if (!action) return t.rich("audit.unknown", people);

  let blanks: Blanks;
  try {
    blanks = blankReaders[action]?.(parseDetails(entry.details), entry, wording) ?? {};
  } catch {
    // A damaged entry must not take the page with it: that is when the log is needed most.
    return t("audit.unreadable", { action: t(`audit.actions.${action}`) });
  }
  return t.rich(`audit.sentences.${action}`, {
    ...people,
    hasSubject: String(entry.subjectId !== null),
    onSelf: String(entry.subjectId === entry.actorId),
    ...Object.fromEntries(Object.entries(blanks).map(([name, blank]) => [name, toValue(blank)])),
  });
}
