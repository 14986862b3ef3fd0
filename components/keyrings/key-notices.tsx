import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { isFixed, person, type Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { useReaders } from "./use-readers";

/** What stands in the way of writing to a subject. New keys are reviewed in the notice at the top of every page. */
export function KeyNotices({ subject }: { subject: Subject }) {
  const t = useTranslations("keys.blocked");
  const { keyrings, member } = useSession();
  const { data, error } = useReaders(subject);
  if (isAppError(error, "verification_failed")) return <Notice tone="danger">{t("failed")}</Notice>;
  if (!data) return null;

  const { readers, changed, orphaned } = data;
  if (changed || (isFixed(subject) && readers.some((reader) => reader.changed))) {
    return <Notice tone="warning">{t("changed")}</Notice>;
  }
  if (orphaned) {
    const restart = <ActionButton size="sm" onAction={() => keyrings.replaceOrphan(subject)}>{t("restart")}</ActionButton>;
    return <Notice action={restart}>{t("orphaned")}</Notice>;
  }
  const state = readers.find(({ party }) => party === person(member.id))?.state;
  return !isFixed(subject) && (state === "waiting" || state === "lockedOut") ? <Notice>{t(state)}</Notice> : null;
}
