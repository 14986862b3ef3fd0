import { open } from "node:fs/promises";

/** A new name outlasts a power cut only once its folder is flushed. Windows has no way to, and no need. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}
