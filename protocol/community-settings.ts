import * as z from "zod";
import { limits } from "./limits";

export const encryptionModeSchema = z.enum(["required", "optional", "off"]);
export type EncryptionMode = z.infer<typeof encryptionModeSchema>;

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

export const timeZoneSchema = z.string().max(limits.nameChars).refine(isTimeZone);

export const MB = 1_000_000;

/** What an admin can set. */
export const communitySettingsSchema = z.object({
  timeZone: timeZoneSchema,
  signUp: z.enum(["invitation", "approval", "open"]),
  floorMinutes: z.int().min(-limits.amountMinutes).max(0),
  ceilingMinutes: z.int().min(0).max(limits.amountMinutes),
  custody: z.enum(["privateOnly", "choice", "assistedRequired"]),
  /** Zero: keys never rotate by age. */
  rotationAgeDays: z.int().min(0).max(3650),
  /** The master switch. While false, every kind is off. */
  encryptionEnabled: z.boolean(),
  /** By the registry's kind names. A kind that is not listed is required. */
  encryptionByKind: z.record(z.string().max(limits.nameChars), encryptionModeSchema),
  largestFileBytes: z.int().min(1).max(limits.largestFileBytes),
  fileQuotaBytes: z.int().min(1),
  auditRetentionDays: z.int().min(30).max(36_500),
});
export type CommunitySettings = z.infer<typeof communitySettingsSchema>;

export const defaultCommunitySettings: CommunitySettings = {
  timeZone: "UTC",
  signUp: "invitation",
  floorMinutes: -10 * 60,
  ceilingMinutes: 100 * 60,
  custody: "choice",
  rotationAgeDays: 365,
  encryptionEnabled: true,
  encryptionByKind: {},
  largestFileBytes: 100 * MB,
  fileQuotaBytes: 2000 * MB,
  auditRetentionDays: 2557,
};

type Policy = Pick<CommunitySettings, "encryptionEnabled" | "encryptionByKind">;

/** What the environment sets wins over what the admin sets, the admin's master switch included. */
export function encryptionModeOf(
  environment: Pick<Policy, "encryptionByKind"> & { encryptionEnabled?: boolean | null },
  community: Policy,
  kind: string,
): EncryptionMode {
  if (environment.encryptionEnabled === false) return "off";
  const switchedOn = environment.encryptionEnabled ?? community.encryptionEnabled;
  return environment.encryptionByKind[kind] ?? (switchedOn ? (community.encryptionByKind[kind] ?? "required") : "off");
}
