import dynamic from "next/dynamic";
import { useTranslations } from "use-intl";
import { perSession, watched } from "@/client/chat/watched";
import { useWatched } from "../chat/use-watched";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import type { KeyChange } from "./review-keys-dialog";

const ReviewKeysDialog = dynamic(() => import("./review-keys-dialog").then((module) => module.ReviewKeysDialog), {
  loading: () => null,
});

const reviewOf = perSession(() => watched<{ change: KeyChange | null }>({ change: null }));

export function ReviewKeysButton({ change }: { change: KeyChange }) {
  const t = useTranslations("keys.review");
  const review = reviewOf(useSession());
  return (
    <Button size="sm" onClick={() => review.update({ change })}>
      {t("open")}
    </Button>
  );
}

/** The one dialog that those buttons open. It outlives them: accepting removes them, and giving history back comes after. */
export function KeyReview() {
  const review = reviewOf(useSession());
  const { change } = useWatched(review);
  return change && <ReviewKeysDialog change={change} onClose={() => review.update({ change: null })} />;
}
