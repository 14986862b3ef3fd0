import { communitySettingsSchema, defaultCommunitySettings } from "@/protocol/community-settings";
import type { Transaction } from "@/server/platform/db/client";

const storedSettingsSchema = communitySettingsSchema.partial();

/** The community's row, with defaults for the settings that no admin has touched. */
export async function readCommunity(tx: Transaction) {
  const row = await tx.community.findFirstOrThrow();
  return { ...row, settings: { ...defaultCommunitySettings, ...storedSettingsSchema.parse(row.settings) } };
}
