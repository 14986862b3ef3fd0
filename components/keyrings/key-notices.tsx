import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { isFixed, person, type Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { ReviewKeysButton } from "./key-review";
import { useReaders } from "./use-readers";

/** What stands in the way of writing to a subject. */
export function KeyNotices({ subject }: { subject: Subject }) {
  const t = useTranslations("keys.blocked");
  const { keyrings, member } = useSession();
  const { data, error } = useReaders(subject);
  if (isAppError(error, "verification_failed")) return <Notice tone="danger">{t("failed")}</Notice>;
  if (!data) return null;

  const { keyring, readers, changed, orphaned } = data;
  const reset = isFixed(subject) ? readers.find((reader) => reader.changed) : undefined;
  const keyringId = changed ? keyring?.id : reset?.keyringId;
  if (keyringId) {
    const review = <ReviewKeysButton inPlace change={{ subject: reset?.party ?? subject, keyringId }} />;
    return (
      <Notice tone="warning" action={review}>
        {t("changed")}
      </Notice>
    );
  }
  if (orphaned) {
    const restart = (
      <ActionButton size="sm" onAction={() => keyrings.replaceOrphan(subject)}>
        {t("restart")}
      </ActionButton>
    );
    return <Notice action={restart}>{t("orphaned")}</Notice>;
  }
  const state = readers.find(({ party }) => party === person(member.id))?.state;
  return !isFixed(subject) && (state === "waiting" || state === "lockedOut") ? <Notice>{t(state)}</Notice> : null;
}
