import { type EncryptionMode, encryptionModeOf } from "@/protocol/community-settings";
import { kinds } from "@/protocol/sealed/registry";
import { readCommunity } from "../community/community";
import type { Context } from "../context";
import type { Transaction } from "../db/client";

/** By kind. */
export async function readEncryptionPolicy(tx: Transaction, ctx: Context): Promise<Record<string, EncryptionMode>> {
  const { settings } = await readCommunity(tx);
  return Object.fromEntries(kinds.map(({ name }) => [name, encryptionModeOf(ctx.settings, settings, name)]));
}
