import { useTranslations } from "use-intl";
import { type CommunitySettings, MB } from "@/protocol/community-settings";
import { showAmount } from "@/protocol/ledger/amount";
import type { Change } from "./use-save-settings";

export type CommunityValues = Omit<CommunitySettings, "encryptionEnabled" | "encryptionByKind"> & { name: string };

/** Puts each setting of the community page into words. */
export function useCommunityChanges(): (saved: CommunityValues, wanted: CommunityValues) => Change[] {
  const t = useTranslations("admin.community");
  const days = (count: number) => (count === 0 ? t("never") : t("days", { count }));
  const size = (bytes: number) => t("megabytes", { count: bytes / MB });

  return (saved, wanted) => {
    function change<Key extends keyof CommunityValues>(
      key: Key,
      show: (value: CommunityValues[Key]) => string,
      effect: string,
    ): Change {
      const label = t(`labels.${key satisfies keyof CommunityValues}`);
      return { label, before: show(saved[key]), after: show(wanted[key]), effect, patch: { [key]: wanted[key] } };
    }
    const pruning = wanted.auditRetentionDays < saved.auditRetentionDays;
    return [
      change("name", String, t("effects.name")),
      change("timeZone", String, t("effects.timeZone")),
      change("signUp", (value) => t(`signUp.${value}.label`), t(`signUp.${wanted.signUp}.effect`)),
      change("floorMinutes", showAmount, t("effects.floorMinutes")),
      change("ceilingMinutes", showAmount, t("effects.ceilingMinutes")),
      change("custody", (value) => t(`custody.${value}.label`), t(`custody.${wanted.custody}.effect`)),
      change(
        "rotationAgeDays",
        days,
        t(wanted.rotationAgeDays === 0 ? "effects.noRotation" : "effects.rotationAgeDays"),
      ),
      change("largestFileBytes", size, t("effects.largestFileBytes")),
      change("fileQuotaBytes", size, t("effects.fileQuotaBytes")),
      {
        ...change("auditRetentionDays", days, t(pruning ? "effects.shorterRetention" : "effects.longerRetention")),
        danger: pruning,
      },
    ];
  };
}
