/** Pictures for tests. Those in `pictures/` named for a location hold one, name the camera, and are stored on their side. */
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { pngChunk } from "../client/files/pictures/png";
import { uploadFile } from "../client/files/upload";
import type { Session } from "../client/session";
import { concat, toBase64, uint32 } from "../protocol/bytes";
import type { Attachment } from "../protocol/files/attachment";

export const camera = "PocketCam9";

export const samplePicture = (name: string) => readFileSync(new URL(`pictures/${name}`, import.meta.url));

/** A whole black square of one bit a pixel, which packs into almost nothing. */
export function blackPng(sidePx: number) {
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    pngChunk("IHDR", concat(uint32(sidePx), uint32(sidePx), Uint8Array.of(1, 0, 0, 0, 0))),
    pngChunk("IDAT", deflateSync(Buffer.alloc(sidePx * (1 + Math.ceil(sidePx / 8))))),
    pngChunk("IEND", new Uint8Array()),
  ]);
}

type Chosen = { name: string; mimeType: string; buffer: Buffer<ArrayBuffer> };

/** As a script would attach it: unaltered, and with a thumbnail that claims to be 8 pixels square whatever it is. */
export async function uploadPicture(
  from: Session,
  { name, mimeType, buffer }: Chosen,
  preview = blackPng(8),
): Promise<Attachment> {
  const stored = await uploadFile(from, new File([buffer], name, { type: mimeType }));
  return { ...stored, thumbnail: { type: "image/png", width: 8, height: 8, data: toBase64(preview) } };
}
