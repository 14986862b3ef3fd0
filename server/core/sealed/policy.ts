import { type EncryptionMode, encryptionModeOf } from "@/protocol/community-settings";
import { kinds } from "@/protocol/sealed/registry";
import type { Transaction } from "@/server/platform/db/client";
import { readCommunity } from "../community/community";
import type { Context } from "../context/context";

/** By kind. */
export async function readEncryptionPolicy(tx: Transaction, ctx: Context): Promise<Record<string, EncryptionMode>> {
  const { settings } = await readCommunity(tx);
  return Object.fromEntries(kinds.map(({ name }) => [name, encryptionModeOf(ctx.settings, settings, name)]));
}
