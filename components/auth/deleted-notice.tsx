import { useQuery } from "@tanstack/react-query";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/connection";
import { Notice } from "../ui/notice";
import { useFragment } from "../ui/use-fragment";

export const pathAfterDeleting = (memberId: string) => `/sign-in#deleted=${memberId}`;

/** On the server's word, since the browser may never have had the answer to the deletion itself. */
export function DeletedNotice() {
  const t = useTranslations("auth.signIn");
  const memberId = new URLSearchParams(useFragment()).get("deleted") ?? "";
  const { data } = useQuery(useTRPC().ownData.isDeleted.queryOptions({ memberId }, { enabled: memberId !== "" }));
  return data && <Notice tone="success">{t("deleted")}</Notice>;
}
