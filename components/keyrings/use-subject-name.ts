import { useTranslations } from "use-intl";
import { circleName } from "@/client/circle-name";
import type { Session } from "@/client/session";
import { isPartyId, type Subject } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { useKeyringQuery } from "./use-keyring-query";
import { usePartyNames } from "./use-party-names";

const circleNamesQuery = defineQuery((session: Session, circles: Subject[]) =>
  Promise.all(circles.map((subject) => circleName(session, subject))),
);

/** What to call parties, groups and files in the middle of a sentence. While they load, each is "…". */
export function useSubjectNames(subjects: Subject[]): (subject: Subject) => string {
  const t = useTranslations("keys.parties");
  const session = useSession();
  const nameOf = usePartyNames(subjects.filter(isPartyId));
  const circles = subjects.filter((subject) => !isPartyId(subject));
  const { data, isPending } = useKeyringQuery(circleNamesQuery(session, circles));
  return (subject) => {
    if (isPartyId(subject)) return nameOf(subject);
    const named = data?.[circles.findIndex((circle) => circle === subject)];
    return named ? t(named.of, { name: named.name }) : isPending ? "…" : t("circle");
  };
}

export const useSubjectName = (subject: Subject) => useSubjectNames([subject])(subject);
