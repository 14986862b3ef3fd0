import { type Bytes, uint32, utf8 } from "@/protocol/bytes";
import { sumOf } from "@/protocol/sum-of";
import { orientationOnly } from "./exif";
import { addPiece, type Picture, readerOf } from "./reader";

const drawnChunks = ["VP8 ", "VP8L", "ALPH", "ICCP", "ANIM", "ANMF"];
const HAS_EXIF = 0x08;
const HAS_XMP = 0x04;
const SIDE_MASK = 0x3fff;

const header = (name: string, sizeBytes: number) => [utf8(name), uint32(sizeBytes).reverse()];

export function readWebp(bytes: Bytes): Picture {
  const { number, name } = readerOf(bytes, true);
  const chunks = [bytes.subarray(8, 12)];
  /** The chunk that says which others there are. A decoder refuses a frame that does not fit its canvas. */
  let extended: Bytes | undefined;
  let exif: Bytes | undefined;
  let pixels = 0;
  const measure = (width: number, height: number) => (pixels = Math.max(pixels, width * height));

  for (let at = 12; at < Math.min(bytes.length, 8 + number(4, 4));) {
    const [chunk, sizeBytes, body] = [name(at), number(at + 4, 4), at + 8];
    const end = body + sizeBytes + (sizeBytes % 2);
    if (chunk === "VP8X") {
      measure(number(body + 4, 3) + 1, number(body + 7, 3) + 1);
      addPiece(chunks, (extended = bytes.slice(at, end)));
    }
    if (chunk === "VP8 ") measure(number(body + 6, 2) & SIDE_MASK, number(body + 8, 2) & SIDE_MASK);
    if (chunk === "VP8L") measure((number(body + 1, 2) & SIDE_MASK) + 1, ((number(body + 2, 3) >> 6) & SIDE_MASK) + 1);
    if (chunk === "EXIF") exif ??= orientationOnly(bytes.subarray(body, end));
    if (drawnChunks.includes(chunk)) addPiece(chunks, bytes.subarray(at, end));
    at = end;
  }
  if (extended) {
    extended[8] = ((extended[8] ?? 0) & ~(HAS_EXIF | HAS_XMP)) | (exif ? HAS_EXIF : 0);
    if (exif) chunks.push(...header("EXIF", exif.length), exif);
  }
  return {
    pixels,
    bare: [
      ...header(
        "RIFF",
        sumOf(chunks, ({ length }) => length),
      ),
      ...chunks,
    ],
  };
}
