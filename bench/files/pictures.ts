/** Attaches and opens a PNG of far too many pixels, and one of nearly the most that are drawn, and reports how far memory rose. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { limits } from "@/protocol/limits";
import { partyOf } from "@/testing/ledger";
import { blackPng, uploadPicture } from "@/testing/pictures";
import type { ServerProcess } from "@/testing/server-process";
import { withServer } from "../stage";
import { type Device, onNewDevice } from "./device";
import { watchMemory } from "./memory";

const NAME = "square.png";
/** A browser decodes a picture after it has loaded, and does not say when it is done. */
const DRAWING_MS = 3000;

const button = (label: string) => `document.querySelector('button[aria-label="${label} ${NAME}"]')`;

async function riseAfter(device: Device, work: () => Promise<unknown>) {
  const { tabMB, browserMB } = await watchMemory(device, () => work().then(() => pause(DRAWING_MS)));
  return { tabMB, browserMB };
}

async function attachAndView(server: ServerProcess, folder: string, sidePx: number) {
  const [baker, sender] = [await server.join("Baker"), await server.join("Tutor")];
  const chat = await openDirect(sender, partyOf(baker));
  const buffer = blackPng(sidePx);
  // Sent by a script, so it has a thumbnail however large it is.
  const attachment = await uploadPicture(sender, { name: NAME, mimeType: "image/png", buffer });
  await sendMessage(sender, chat, { text: "", attachments: [attachment] });
  const url = `${server.url}/chat/${chat.id}`;

  const view = await onNewDevice(path.join(folder, "viewer"), url, async (device) => {
    await device.waitFor(button("View"));
    return riseAfter(device, async () => {
      await device.run(`${button("View")}.click()`);
      await device.waitFor(`document.querySelector("dialog :is(img[src^=blob], div[role=status])")`);
    });
  });

  const file = path.join(folder, NAME);
  await writeFile(file, buffer);
  const attach = await onNewDevice(path.join(folder, "sender"), url, async (device) => {
    await device.waitFor(button("View"));
    return riseAfter(device, async () => {
      await device.chooseFile(file);
      await device.waitFor(button("Remove"));
    });
  });
  return { sidePx, attach, view };
}

async function measureSquare(sidePx: number) {
  const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-picture-"));
  try {
    return await withServer((server) => attachAndView(server, folder, sidePx));
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function measurePictures() {
  return {
    pictureTooLarge: await measureSquare(16_000),
    pictureLargestDrawn: await measureSquare(Math.floor(Math.sqrt(limits.picturePixels))),
  };
}
