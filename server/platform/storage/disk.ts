import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, readFile, rename, rm } from "node:fs/promises";
import path from "node:path";
import type { Bytes } from "@/protocol/bytes";
import { hasCode } from "../system/errors";
import { flushFolder } from "../system/folders";
import { checkKey, isKey } from "./keys";
import type { Storage } from "./storage";

function unlessMissing<Result>(work: Promise<Result>): Promise<Result | null> {
  return work.catch((error: unknown) => {
    if (hasCode(error, "ENOENT")) return null;
    throw error;
  });
}

async function writeFlushed(file: string, bytes: Bytes): Promise<void> {
  const handle = await open(file, "wx", 0o600);
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function makeFolder(folder: string): Promise<void> {
  const topmost = await mkdir(folder, { recursive: true, mode: 0o700 });
  for (let made = folder; topmost && made.startsWith(topmost); made = path.dirname(made)) {
    await flushFolder(path.dirname(made));
  }
}

export function diskStorage(root: string): Storage {
  const pathOf = (key: string) => path.join(root, checkKey(key));

  async function* keysUnder(prefix: string): AsyncGenerator<string> {
    for (const entry of (await unlessMissing(readdir(path.join(root, prefix), { withFileTypes: true }))) ?? []) {
      const key = prefix + entry.name;
      if (entry.isDirectory()) yield* keysUnder(`${key}/`);
      else if (isKey(key)) yield key;
    }
  }

  return {
    async put(key, bytes) {
      const file = pathOf(key);
      // The dot makes it no key, so a half-written part is never listed or read.
      const unfinished = `${file}.${randomUUID()}`;
      await makeFolder(path.dirname(file));
      try {
        await writeFlushed(unfinished, bytes);
        await rename(unfinished, file);
      } catch (error) {
        await rm(unfinished, { force: true });
        throw error;
      }
      await flushFolder(path.dirname(file));
    },
    get: async (key) => unlessMissing(readFile(pathOf(key))),
    list: () => keysUnder(""),
    removeFolder: async (folder) => rm(pathOf(folder), { recursive: true, force: true }),
  };
}
