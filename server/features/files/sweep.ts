/** Deleting marks rows, and the sweep removes the stored parts afterwards, so no row ever names bytes that are gone. */
import { fromNow, HOUR_MS } from "@/protocol/durations";
import { limits } from "@/protocol/limits";
import type { Context } from "@/server/core/context/context";
import { defineJob } from "@/server/core/context/feature";
import type { Transaction } from "@/server/platform/db/client";
import type { Prisma } from "@/server/platform/db/generated/client";
import { openStorage } from "@/server/platform/storage/storage";
import { isBackupRunning } from "../backup/running";
import { folderOf } from "./storage-keys";

export const sweepFiles = defineJob({
  name: "sweep-files",
  schedule: { everyMinutes: 15 },
  async run({ db, settings }) {
    const touchedAt = { lt: fromNow(-limits.abandonedUploadHours * HOUR_MS) };
    await db.file.updateMany({
      where: { state: { in: ["uploading", "uploaded"] }, touchedAt },
      data: { state: "deleted" },
    });
    const storage = openStorage(settings);
    for (;;) {
      const files = await db.file.findMany({ where: { state: "deleted" }, take: limits.pageSize });
      // A backup that starts after this check already sees these rows as deleted.
      if (files.length === 0 || (await isBackupRunning(db))) return;
      for (const file of files) await storage.removeFolder(folderOf(file));
      await db.file.deleteMany({ where: { id: { in: files.map(({ id }) => id) }, state: "deleted" } });
    }
  },
});

/** Nobody can fetch these files once the transaction commits, and they stop counting against the quota. */
export async function deleteFiles(tx: Transaction, ctx: Context, where: Prisma.FileWhereInput): Promise<void> {
  const { count } = await tx.file.updateMany({
    where,
    data: { state: "deleted", subject: null, messageId: null, privatePostId: null },
  });
  if (count > 0) await ctx.jobs.enqueue(tx, sweepFiles, undefined);
}
