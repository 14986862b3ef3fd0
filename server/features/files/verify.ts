/** Reads every stored part, one at a time. The digests that the author signed are sealed, so it goes by the server's own. */
import { digestOf } from "@/protocol/crypto/file-part";
import { encryptedPartBytes, partCount } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import type { Context } from "@/server/core/context/context";
import type { File, FilePart } from "@/server/platform/db/generated/client";
import { type Inspection, type Progress, startInspection } from "@/server/platform/db/inspection";
import { openStorage } from "@/server/platform/storage/storage";
import { messageOf, OperatorError } from "@/server/platform/system/errors";
import { partKey } from "./storage-keys";

/** Past this it is the storage that has failed, and each further try may take a minute. */
const mostUnreadableInARow = 10;

const stored = { state: { not: "deleted" } } as const;

const indexesOf = ({ state, storedParts, sizeBytes }: Pick<File, "state" | "storedParts" | "sizeBytes">) =>
  state === "uploading" ? storedParts : [...Array(partCount(Number(sizeBytes))).keys()];

async function* everyFile({ db }: Context): AsyncGenerator<File> {
  for (let after: string | undefined; ;) {
    const where = { ...stored, id: { gt: after } };
    const files: File[] = await db.file.findMany({ where, orderBy: { id: "asc" }, take: limits.largestPageSize });
    yield* files;
    if (files.length < limits.largestPageSize) return;
    after = files.at(-1)?.id;
  }
}

/** `lengthOnly` were stored before the server kept digests. */
export type PartInspection = Inspection & { lengthOnly: number };

/** Takes no snapshot, since storage has none: a file that is deleted meanwhile is passed over. */
export async function verifyFileParts(ctx: Context, progress: Progress): Promise<PartInspection> {
  let total = 0;
  for await (const file of everyFile(ctx)) total += indexesOf(file).length;
  const { note, result } = startInspection(total, progress);
  const storage = openStorage(ctx.settings);
  let [lengthOnly, unreadable] = [0, 0];

  async function faultOf(file: File, index: number, recorded: FilePart | undefined): Promise<string | null> {
    const bytes = await storage.get(partKey(file, index)).catch(messageOf);
    unreadable = typeof bytes === "string" ? unreadable + 1 : 0;
    if (unreadable > mostUnreadableInARow) throw new OperatorError(`Cannot read the stored files: ${String(bytes)}`);
    if (typeof bytes === "string") return `cannot be read: ${bytes}`;
    if (!bytes) return (await ctx.db.file.count({ where: { ...stored, id: file.id } })) > 0 ? "is missing" : null;
    const expected = encryptedPartBytes(Number(file.sizeBytes), index);
    if (bytes.length !== expected) return `has ${bytes.length} bytes instead of ${expected}`;
    if (!recorded) lengthOnly++;
    return !recorded || recorded.digest === (await digestOf(bytes)) ? null : "was altered";
  }

  for await (const file of everyFile(ctx)) {
    const parts = await ctx.db.filePart.findMany({ where: { fileId: file.id } });
    for (const index of indexesOf(file)) {
      const fault = await faultOf(
        file,
        index,
        parts.find((part) => part.index === index),
      );
      note(fault && `The file part ${partKey(file, index)} ${fault}.`);
    }
  }
  return { ...result, lengthOnly };
}
