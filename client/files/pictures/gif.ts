import type { Bytes } from "@/protocol/bytes";
import { addPiece, expectThat, type Picture, readerOf } from "./reader";

const FRAME = 0x2c;
const EXTENSION = 0x21;
const FRAME_CONTROL = 0xf9;
const TRAILER = 0x3b;

const paletteBytes = (flags: number) => (flags & 0x80 ? 6 << (flags & 7) : 0);

export function readGif(bytes: Bytes): Picture {
  const { number, has } = readerOf(bytes, true);
  let [width, height] = [number(6, 2), number(8, 2)];
  let at = 13 + paletteBytes(number(10));
  const bare = [bytes.subarray(0, at)];
  while (at < bytes.length && number(at) !== TRAILER) {
    const start = at;
    const isFrame = number(start) === FRAME;
    expectThat(isFrame || number(start) === EXTENSION);
    if (isFrame) {
      // A browser makes room for a frame that is larger than the file's header says.
      width = Math.max(width, number(start + 1, 2) + number(start + 5, 2));
      height = Math.max(height, number(start + 3, 2) + number(start + 7, 2));
    }
    at += isFrame ? 11 + paletteBytes(number(start + 9)) : 2;
    while (number(at) > 0) at += 1 + number(at);
    at++;
    const repeats = has(start + 3, "NETSCAPE2.0");
    if (isFrame || number(start + 1) === FRAME_CONTROL || repeats) addPiece(bare, bytes.subarray(start, at));
  }
  return { pixels: width * height, bare: [...bare, Uint8Array.of(TRAILER)] };
}
