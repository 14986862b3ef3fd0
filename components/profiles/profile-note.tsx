import { useTranslations } from "use-intl";
import { profileNote } from "@/protocol/profiles/kinds";
import { SealedNote } from "../sealed/sealed-note";
import { useSession } from "../session/session";

export function ProfileNote({ memberId }: { memberId: string }) {
  const t = useTranslations("profiles.note");
  const description = t(memberId === useSession().member.id ? "own" : "other");
  const record = { id: memberId, facts: { memberId } };
  return <SealedNote field={profileNote} record={record} title={t("title")} description={description} />;
}
