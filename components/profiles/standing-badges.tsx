import { useTranslations } from "use-intl";
import type { MemberRole, MemberStatus } from "@/server/db/generated/enums";
import { Badge } from "../ui/badge";

export function StandingBadges({ role, status }: { role: MemberRole; status: MemberStatus }) {
  const t = useTranslations();
  return (
    <>
      {role !== "member" && <Badge tone="accent">{t(`roles.${role}`)}</Badge>}
      {status === "invited" && <Badge>{t("profiles.invited")}</Badge>}
    </>
  );
}
