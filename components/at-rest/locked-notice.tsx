import { useQuery } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { Notice } from "../ui/notice";

/** For admins: shows while the server waits for its master key. */
export function LockedNotice() {
  const t = useTranslations("audit.locked");
  const status = useQuery(useTRPC().atRest.status.queryOptions());
  if (!status.data?.locked) return null;
  return (
    <Notice tone="warning" icon={Lock} title={t("title")}>
      {t("body")}
    </Notice>
  );
}
