/**
 * Reads a picture's file without decoding it, to learn how many pixels it has and to copy it without its metadata: where,
 * when and with what it was taken. Each format's reader keeps only what it knows to be needed for drawing, so metadata of
 * a kind that it has never met goes too. The compressed pixels are copied as they are, and lose no quality.
 */
import { type Bytes, concat, sameBytes } from "@/protocol/bytes";
import { limits } from "@/protocol/limits";
import { readSlice } from "../upload";
import { readGif } from "./gif";
import { readHeif } from "./heif";
import { readJpeg } from "./jpeg";
import { readPng } from "./png";
import { type Picture, readerOf } from "./reader";
import { readWebp } from "./webp";

const SIGNATURE_BYTES = 12;

/** By content, as a browser tells formats apart. A file's name and type are only its sender's word. */
function formatOf(bytes: Bytes) {
  const { has } = readerOf(bytes);
  if (has(0, "\xff\xd8\xff")) return readJpeg;
  if (has(0, "\x89PNG\r\n\x1a\n")) return readPng;
  if (has(0, "RIFF") && has(8, "WEBP")) return readWebp;
  if (has(0, "GIF8")) return readGif;
  // An icon's first bytes could pass for the length of a box.
  return has(0, "\0\0\0") && has(4, "ftyp") && /^(hei|mif|avif)/.test(readerOf(bytes).name(8)) ? readHeif : undefined;
}

function readPicture(bytes: Bytes): Picture | undefined {
  try {
    const picture = formatOf(bytes)?.(bytes);
    return picture?.pixels ? picture : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * What to hand the browser for drawing: only what was measured, since a file can hold further images. Nothing if it has
 * too many pixels, or is no picture that can be measured. A small file can unpack to gigabytes.
 */
export function drawableCopy(bytes: Bytes, mostPixels: number = limits.picturePixels): Bytes | undefined {
  const picture = readPicture(bytes);
  return picture && picture.pixels <= mostPixels ? concat(...picture.bare) : undefined;
}

/** A file's metadata was `removed`, was `kept` by the member's choice, or is `stuck`: it may be there and cannot be removed. */
export type Metadata = "removed" | "kept" | "stuck";

const cameraExtension =
  /\.(jpe?g|png|webp|hei[cf]|hif|avif|jxl|tiff?|dng|cr[23]|nef|arw|raf|orf|rw2|mov|mp4|m4v|3gp)$/i;
const mayBeFromCamera = ({ name, type }: File) =>
  /^(image\/(?!svg|bmp)|video\/)/.test(type) || cameraExtension.test(name);

/**
 * The file to send in place of the chosen one. There is no `metadata` to speak of for a picture that had none, or for a
 * file that is neither a picture nor a video.
 * @throws AppError `file_unreadable`
 */
export async function withoutMetadata(chosen: File): Promise<{ file: File; metadata?: Metadata; drawable: boolean }> {
  const known = formatOf(await readSlice(chosen, 0, Math.min(chosen.size, SIGNATURE_BYTES)));
  const bytes = known && chosen.size <= limits.cleanedPictureBytes && (await readSlice(chosen, 0, chosen.size));
  const picture = bytes && readPicture(bytes);
  if (!picture)
    return { file: chosen, metadata: known || mayBeFromCamera(chosen) ? "stuck" : undefined, drawable: false };

  const drawable = picture.pixels <= limits.picturePixels;
  const file = new File(picture.bare, chosen.name, { type: chosen.type });
  const unchanged = file.size === chosen.size && sameBytes(await readSlice(file, 0, file.size), bytes);
  return { file, metadata: unchanged ? undefined : "removed", drawable };
}
