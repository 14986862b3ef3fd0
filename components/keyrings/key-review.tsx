import { useEffect } from "react";
import { useTranslations } from "use-intl";
import { perSession } from "@/client/session";
import { watched } from "@/client/watched";
import type { Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { lazyDialog } from "../ui/lazy";
import { useWatched } from "../ui/use-watched";
import type { KeyChange } from "./review-keys-dialog";

const ReviewKeysDialog = lazyDialog(() => import("./review-keys-dialog").then((module) => module.ReviewKeysDialog));

const reviewOf = perSession(() =>
  watched<{ change: KeyChange | null; inPlace: Subject[] }>({ change: null, inPlace: [] }),
);

/** The changes that the page itself offers for review, so that the notices above it need not. */
export const useReviewedInPlace = () => useWatched(reviewOf(useSession())).inPlace;

export function ReviewKeysButton({ change, inPlace }: { change: KeyChange; inPlace?: boolean }) {
  const t = useTranslations("keys.review");
  const review = reviewOf(useSession());
  const { subject } = change;
  useEffect(() => {
    if (!inPlace) return;
    review.update({ inPlace: [...review.get().inPlace, subject] });
    return () => {
      const shown = review.get().inPlace;
      review.update({ inPlace: shown.toSpliced(shown.indexOf(subject), 1) });
    };
  }, [review, inPlace, subject]);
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
