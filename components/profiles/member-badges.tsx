import { useTranslations } from "use-intl";
import type { MemberRole } from "@/protocol/admin/roles";
import { Badge } from "../ui/badge";

export function MemberBadges({ role, invited }: { role: MemberRole; invited: boolean }) {
  const t = useTranslations();
  return (
    <>
      {role !== "member" && <Badge tone="accent">{t(`roles.${role}`)}</Badge>}
      {invited && <Badge>{t("profiles.invited")}</Badge>}
    </>
  );
}
