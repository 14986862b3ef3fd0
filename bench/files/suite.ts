/** Uploads and downloads 1 GiB in Chromium, and reports how far memory rose. */
import { createHash, randomBytes } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { appendFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { createServerProcess } from "@/testing/server-process";
import { onNewDevice, until } from "./device";
import { watchMemory } from "./memory";

const MiB = 1024 ** 2;
const SIZE_BYTES = 1024 * MiB;
const NAME = "large.bin";

async function digestOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(file), hash);
  return hash.digest("hex");
}

async function transfer(folder: string, url: string) {
  const source = path.join(folder, NAME);
  for (let written = 0; written < SIZE_BYTES; written += 16 * MiB) await appendFile(source, randomBytes(16 * MiB));
  const button = `[...document.querySelectorAll("button")].find((button) => button.ariaLabel === "Download ${NAME}")`;

  const upload = await onNewDevice(path.join(folder, "first"), `${url}/files`, (device) =>
    watchMemory(device, () => device.chooseFile(source).then(() => device.waitFor(button))),
  );
  const saved = path.join(folder, "second", NAME);
  const isSaved = () => statSync(saved, { throwIfNoEntry: false })?.size === SIZE_BYTES;
  const download = await onNewDevice(path.dirname(saved), `${url}/files`, async (device) => {
    await device.waitFor(button);
    return watchMemory(device, () => device.run(`${button}.click()`).then(() => until("the download", isSaved)));
  });
  if ((await digestOf(saved)) !== (await digestOf(source))) throw new Error("The download differs from the upload");
  return { upload, download };
}

export async function measureFiles() {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-large-file-"));
  const server = await createServerProcess();
  try {
    await server.start();
    await server.join("Baker");
    await server.configure({ largestFileBytes: SIZE_BYTES });
    return { file1GiB: await transfer(folder, server.url) };
  } finally {
    await server.close();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
