import { KeyRound } from "lucide-react";
import dynamic from "next/dynamic";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import type { KeyChange } from "./review-keys-dialog";
import { useSubjectName } from "./use-subject-name";

const ReviewKeysDialog = dynamic(() => import("./review-keys-dialog").then((module) => module.ReviewKeysDialog));

function KeyChangeNotice({ change, onReview }: { change: KeyChange; onReview: () => void }) {
  const t = useTranslations("keys.review");
  const name = useSubjectName(change.subject);
  return (
    <Notice tone="warning" icon={KeyRound} action={<Button size="sm" onClick={onReview}>{t("open")}</Button>}>
      {t("notice", { name })}
    </Notice>
  );
}

/** The dialog outlives its notice: accepting removes the notice, and the offer to give history back comes after. */
export function KeyChangeNotices({ changes }: { changes: KeyChange[] }) {
  const [reviewing, setReviewing] = useState<KeyChange | null>(null);
  return (
    <>
      {changes.map((change) => (
        <KeyChangeNotice key={change.subject} change={change} onReview={() => setReviewing(change)} />
      ))}
      {reviewing && <ReviewKeysDialog change={reviewing} onClose={() => setReviewing(null)} />}
    </>
  );
}
