import { useTranslations } from "use-intl";
import { isPartyId, type Subject } from "@/protocol/party";
import { usePartyNames } from "./use-party-names";

/** A party's name. A group's own name is sealed, so it goes by a description. */
export function useSubjectName(subject: Subject): string {
  const t = useTranslations("keys.parties");
  const nameOf = usePartyNames(isPartyId(subject) ? [subject] : []);
  return isPartyId(subject) ? nameOf(subject) : t("circle");
}
