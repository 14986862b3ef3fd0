import * as z from "zod";
import { nameSchema } from "@/protocol/auth/wire";
import { communitySettingsSchema } from "@/protocol/community-settings";
import { AppError } from "@/protocol/errors";
import { kinds } from "@/protocol/sealed/registry";
import { transact } from "@/server/platform/db/client";
import { audit } from "../audit/record";
import type { Context } from "../context/context";
import { readCommunity } from "./community";

/** What the admins have set, and what the environment sets over it. */
export async function describeSettings(ctx: Context) {
  const { name, settings } = await readCommunity(ctx.db);
  const { encryptionEnabled = null, encryptionByKind } = ctx.settings;
  return { name, settings, environment: { encryptionEnabled, encryptionByKind } };
}

/** Only what is named changes, down to a single kind, so two admins at work do not undo each other. */
export const settingsChangeSchema = z.strictObject({ ...communitySettingsSchema.shape, name: nameSchema }).partial();

function differences<Value>(before: Record<string, Value>, after: Record<string, Value>, prefix = "") {
  return Object.entries(after)
    .filter(([name, value]) => value !== before[name])
    .map(([name, value]) => ({ setting: prefix + name, before: before[name] ?? null, after: value }));
}

export function changeSettings(
  ctx: Context,
  { encryptionByKind = {}, ...wanted }: z.infer<typeof settingsChangeSchema>,
) {
  const unknown = Object.keys(encryptionByKind).find((kind) => !kinds.some(({ name }) => name === kind));
  if (unknown !== undefined) throw new AppError("invalid_input", {}, { encryptionByKind: "There is no such kind" });

  return transact(ctx.db, async (tx) => {
    await tx.$executeRaw`SELECT FROM "Community" FOR UPDATE`;
    const community = await readCommunity(tx);
    const { encryptionByKind: modes, ...plain } = community.settings;
    const { name, ...settings } = { name: community.name, ...plain, ...wanted };
    const allModes = { ...Object.fromEntries(kinds.map((kind) => [kind.name, "required"])), ...modes };
    const changes = [
      ...differences({ name: community.name, ...plain }, { name, ...settings }),
      ...differences(allModes, encryptionByKind, "encryptionByKind."),
    ];
    await tx.community.updateMany({
      data: { name, settings: { ...settings, encryptionByKind: { ...modes, ...encryptionByKind } } },
    });
    for (const details of changes) await audit(tx, ctx, { action: "settings.changed", details });
  });
}
