import { drawableCopy } from "@/client/files/pictures/picture";
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { pictureTypeSchema, type Thumbnail } from "@/protocol/files/attachment";
import { limits } from "@/protocol/limits";

/** Tried in order until one fits the limit. */
const attempts = [
  { sidePx: 480, quality: 0.6 },
  { sidePx: 360, quality: 0.5 },
  { sidePx: 280, quality: 0.4 },
  { sidePx: 160, quality: 0.4 },
  { sidePx: 80, quality: 0.4 },
];

async function shrink(picture: ImageBitmap, { sidePx, quality }: (typeof attempts)[number]) {
  const scale = Math.min(1, sidePx / Math.max(picture.width, picture.height));
  const width = Math.max(1, Math.round(picture.width * scale));
  const height = Math.max(1, Math.round(picture.height * scale));
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext("2d");
  if (!context) return undefined;
  // JPEG would show transparency as black.
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = "high";
  context.drawImage(picture, 0, 0, width, height);
  // Safari answers a request for WebP with a PNG.
  const webp = await canvas.convertToBlob({ type: "image/webp", quality });
  const blob = webp.type === "image/webp" ? webp : await canvas.convertToBlob({ type: "image/jpeg", quality });
  if (blob.size > limits.thumbnailBytes) return undefined;
  const data = toBase64(new Uint8Array(await blob.arrayBuffer()));
  return { type: pictureTypeSchema.parse(blob.type), width, height, data };
}

export const isPicture = (type: string, sizeBytes: number) =>
  pictureTypeSchema.safeParse(type).success && sizeBytes <= limits.pictureBytes;

/** None for what is not a picture that this browser can draw: that is then sent as any other file. Measure it first. */
export async function makeThumbnail(file: File): Promise<Thumbnail | undefined> {
  if (!isPicture(file.type, file.size)) return undefined;
  let picture: ImageBitmap | undefined;
  try {
    picture = await createImageBitmap(file);
    for (const attempt of attempts) {
      const thumbnail = await shrink(picture, attempt);
      if (thumbnail) return thumbnail;
    }
    return undefined;
  } catch {
    return undefined;
  } finally {
    picture?.close();
  }
}

/** Someone else's thumbnail, if it is safe to draw. The size that it claims to have counts for nothing. */
export function drawableThumbnail(thumbnail: Thumbnail | undefined): Thumbnail | undefined {
  try {
    const copy = thumbnail && drawableCopy(fromBase64(thumbnail.data), limits.thumbnailPixels);
    return copy && { ...thumbnail, data: toBase64(copy) };
  } catch {
    return undefined;
  }
}

/** A data URL takes standard base64. */
export const thumbnailUrl = ({ type, data }: Thumbnail) =>
  `data:${type};base64,${data.replaceAll("-", "+").replaceAll("_", "/")}`;
