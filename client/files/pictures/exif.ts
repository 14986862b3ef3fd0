import type { Bytes } from "@/protocol/bytes";
import { readerOf } from "./reader";

const ORIENTATION_TAG = 0x0112;
const ENTRY_BYTES = 12;

export const EXIF_PREFIX = "Exif\0\0";

function orientationIn(tiff: Bytes): number {
  const { number } = readerOf(tiff, tiff[0] === 0x49);
  try {
    const directory = number(4, 4);
    for (let index = 0; index < number(directory, 2); index++) {
      const entry = directory + 2 + index * ENTRY_BYTES;
      if (number(entry, 2) === ORIENTATION_TAG) return number(entry + 8, 2);
    }
  } catch {
    // A browser, too, draws the picture as it is stored when its Exif data is damaged.
  }
  return 1;
}

/** New Exif data that says only which way is up. None for a picture that is stored upright. */
export function orientationOnly(exif: Bytes): Bytes | undefined {
  const orientation = orientationIn(exif.subarray(readerOf(exif).has(0, EXIF_PREFIX) ? EXIF_PREFIX.length : 0));
  if (orientation < 2 || orientation > 8) return undefined;
  // A big-endian TIFF header, a directory of one entry that holds one short number, and no next directory.
  return Uint8Array.of(
    0x4d,
    0x4d,
    0,
    42,
    0,
    0,
    0,
    8,
    0,
    1,
    1,
    0x12,
    0,
    3,
    0,
    0,
    0,
    1,
    0,
    orientation,
    0,
    0,
    0,
    0,
    0,
    0,
  );
}
