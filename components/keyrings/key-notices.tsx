import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { isFixed, person, type Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { RestartOffers } from "./after-reset";
import { ReviewKeysButton } from "./key-review";
import { PutOffButton, useIsDue } from "./put-off";
import type { KeyChange } from "./review-keys-dialog";
import { useReaders } from "./use-keyring-query";
import { useSubjectName } from "./use-subject-name";

function Paused({ change }: { change: KeyChange }) {
  const t = useTranslations("keys.blocked");
  const name = useSubjectName(change.subject);
  return (
    <Notice tone="warning" action={<ReviewKeysButton inPlace change={change} />}>
      <p className="wrap-anywhere">{t("changed", { name })}</p>
    </Notice>
  );
}

function Orphaned({ subject, putOff }: { subject: Subject; putOff: ReactNode }) {
  const t = useTranslations("keys.blocked");
  const { keyrings } = useSession();
  const name = useSubjectName(subject);
  const actions = (
    <>
      <ActionButton size="sm" onAction={() => keyrings.replaceOrphan(subject)}>
        {t("restart")}
      </ActionButton>
      {putOff}
    </>
  );
  return (
    <Notice action={actions}>
      <p className="wrap-anywhere">{t("orphaned", { name })}</p>
    </Notice>
  );
}

/** What stands in the way of writing to a subject, or of others' reading it. Only the latter can be put off. */
export function KeyNotices({ subject }: { subject: Subject }) {
  const t = useTranslations("keys.blocked");
  const { member } = useSession();
  const { data, error } = useReaders(subject);
  const isDue = useIsDue();
  if (isAppError(error, "verification_failed")) return <Notice tone="danger">{t("failed")}</Notice>;
  if (!data) return null;

  const { keyring, readers, changed, orphaned } = data;
  const reset = isFixed(subject) ? readers.find((reader) => reader.changed) : undefined;
  const keyringId = changed ? keyring?.id : reset?.keyringId;
  if (keyringId) return <Paused change={{ subject: reset?.party ?? subject, keyringId }} />;
  if (!keyring || isFixed(subject)) return null;

  const state = readers.find(({ party }) => party === person(member.id))?.state;
  const shutOut = state === "waiting" || state === "lockedOut";
  if (orphaned) {
    const notice = `orphaned ${keyring.id}`;
    if (shutOut) return <Orphaned subject={subject} putOff={null} />;
    return isDue(notice) && <Orphaned subject={subject} putOff={<PutOffButton notices={[notice]} />} />;
  }
  if (shutOut) return <Notice>{t(state)}</Notice>;
  return keyring.replaces && <RestartOffers subject={subject} keyringId={keyring.id} />;
}
