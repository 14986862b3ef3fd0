import { useTranslations } from "use-intl";
import { putOffOf } from "@/client/keyrings/put-off";
import { useSession } from "../session/session";
import { Button } from "../ui/button";
import { useWatched } from "../ui/use-watched";

/** Whether a notice is to be shown: the member has not put it off. */
export function useIsDue(): (notice: string) => boolean {
  const { notices } = useWatched(putOffOf(useSession()));
  return (notice) => notices?.includes(notice) === false;
}

export function PutOffButton({ notices, forGood, label }: { notices: string[]; forGood?: boolean; label?: string }) {
  const t = useTranslations("keys.review");
  const putOff = putOffOf(useSession());
  return (
    <Button size="sm" variant="ghost" onClick={() => void putOff.add(notices, { forGood })}>
      {label ?? t("later")}
    </Button>
  );
}
