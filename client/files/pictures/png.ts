import { type Bytes, concat, uint32, utf8 } from "@/protocol/bytes";
import { orientationOnly } from "./exif";
import { addPiece, type Picture, readerOf } from "./reader";

/** The pixels, their colours and shape, and the frames of an animation. */
const drawnChunks = "IHDR PLTE IDAT IEND tRNS cHRM gAMA iCCP sBIT sRGB cICP mDCV cLLI bKGD pHYs acTL fcTL fdAT".split(
  " ",
);

function crc32(bytes: Bytes): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

export function pngChunk(name: string, data: Bytes): Bytes {
  const named = concat(utf8(name), data);
  return concat(uint32(data.length), named, uint32(crc32(named)));
}

export function readPng(bytes: Bytes): Picture {
  const { number, name } = readerOf(bytes);
  const bare = [bytes.subarray(0, 8)];
  let pixels = 0;
  for (let at = 8, chunk = ""; chunk !== "IEND" && at < bytes.length;) {
    chunk = name(at + 4);
    const body = at + 8;
    const end = body + number(at, 4) + 4;
    if (chunk === "IHDR") pixels = Math.max(pixels, number(body, 4) * number(body + 4, 4));
    if (drawnChunks.includes(chunk)) addPiece(bare, bytes.subarray(at, end));
    const exif = chunk === "eXIf" && orientationOnly(bytes.subarray(body, end - 4));
    if (exif) addPiece(bare, pngChunk(chunk, exif));
    at = end;
  }
  return { pixels, bare };
}
