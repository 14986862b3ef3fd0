import type { CommunitySettings, EncryptionMode } from "@/protocol/community-settings";
import { kinds } from "@/protocol/registry";
import { readCommunity } from "../community/community";
import type { Context } from "../context";
import type { Transaction } from "../db/client";
import type { Settings } from "../settings";

/** What the environment sets wins over what the admin sets. */
export function encryptionModeOf(environment: Settings, community: CommunitySettings, kind: string): EncryptionMode {
  if (!(environment.encryptionEnabled ?? community.encryptionEnabled)) return "off";
  return environment.encryptionByKind[kind] ?? community.encryptionByKind[kind] ?? "required";
}

/** By kind. */
export async function readEncryptionPolicy(tx: Transaction, ctx: Context): Promise<Record<string, EncryptionMode>> {
  const { settings } = await readCommunity(tx);
  return Object.fromEntries(kinds.map(({ name }) => [name, encryptionModeOf(ctx.settings, settings, name)]));
}
