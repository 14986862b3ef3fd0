import { open } from "node:fs/promises";
import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  if (existsSync(path.join(folder, "package.json"))) return folder;
  if (folder === path.dirname(folder)) throw new Error("The code lies outside its package.");
  return findRoot(path.dirname(folder));
}

/** The checkout or the installed package, whether this code runs from source or from the bundle in dist/. */
export const packageRoot = findRoot(path.dirname(fileURLToPath(import.meta.url)));

/** A new name outlasts a power cut only once its folder is flushed. Windows has no way to, and no need. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}
