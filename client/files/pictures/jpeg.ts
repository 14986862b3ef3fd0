import { type Bytes, concat, utf8 } from "@/protocol/bytes";
import { EXIF_PREFIX, orientationOnly } from "./exif";
import { addPiece, expectThat, type Picture, readerOf } from "./reader";

const START_OF_IMAGE = 0xd8;
const END_OF_IMAGE = 0xd9;
const START_OF_SCAN = 0xda;
const APP0 = 0xe0;

const isFrameHeader = (marker: number) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

const segment = (marker: number, ...content: Bytes[]) => {
  const body = concat(...content);
  return concat(Uint8Array.of(0xff, marker, 0, body.length + 2), body);
};

/** Passes over what a decoder does: stray bytes, padding, and a scan's data with its restart markers. */
function nextMarker(bytes: Bytes, start: number): number {
  for (let at = bytes.indexOf(0xff, start); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const next = bytes[at + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  return bytes.length;
}

/** Stops at the end of the first image: phones put a video, a depth map or data of their own after it. */
export function readJpeg(bytes: Bytes): Picture {
  const { number, has } = readerOf(bytes);
  const bare = [bytes.subarray(0, 2)];
  let pixels = 0;
  let sawExif = false;
  for (let at = nextMarker(bytes, 2); at < bytes.length;) {
    const marker = number(at + 1);
    if (marker === END_OF_IMAGE) return { pixels, bare: [...bare, bytes.subarray(at, at + 2)] };
    // The markers that have no length would let a decoder find a frame header where this walk skips.
    expectThat(marker >= 0xc0 && marker !== START_OF_IMAGE && number(at + 2, 2) >= 2);
    const body = at + 4;
    let end = at + 2 + number(at + 2, 2);
    if (marker === START_OF_SCAN) end = nextMarker(bytes, end);
    if (isFrameHeader(marker)) pixels = Math.max(pixels, number(body + 1, 2) * number(body + 3, 2));

    const describesColours =
      (marker === APP0 + 2 && has(body, "ICC_PROFILE\0")) || (marker === APP0 + 14 && has(body, "Adobe"));
    if (marker < APP0 || describesColours) addPiece(bare, bytes.subarray(at, end));
    // Without the small copy that may follow, which can show what was cropped away.
    else if (marker === APP0 && has(body, "JFIF\0"))
      addPiece(bare, segment(marker, bytes.subarray(body, body + 12), new Uint8Array(2)));
    else if (marker === APP0 + 1 && has(body, EXIF_PREFIX) && !sawExif) {
      sawExif = true;
      const exif = orientationOnly(bytes.subarray(body, end));
      if (exif) addPiece(bare, segment(marker, utf8(EXIF_PREFIX), exif));
    }
    at = nextMarker(bytes, end);
  }
  return { pixels, bare };
}
