import * as z from "zod";
import { base64Schema } from "../bytes";
import { limits } from "../limits";
import { storedFileJsonBytes, storedFileSchema } from "./stored-file";

const GiB = 1024 ** 3;
const sideSchema = z.int().min(1).max(4096);

/** The types that are shown as pictures. None can hold a script or load anything, which is why SVG is not here. */
export const pictureTypeSchema = z.enum(["image/jpeg", "image/png", "image/webp", "image/gif", "image/avif"]);

const thumbnailSchema = z.object({
  type: pictureTypeSchema,
  width: sideSchema,
  height: sideSchema,
  data: base64Schema(limits.thumbnailBytes),
});
export type Thumbnail = z.infer<typeof thumbnailSchema>;

/** Part of a message's sealed content. The thumbnail is inside it, so showing a message fetches nothing. */
export const attachmentSchema = storedFileSchema.extend({ thumbnail: thumbnailSchema.optional() });
export type Attachment = z.infer<typeof attachmentSchema>;

/** The JSON that a message allows its attachments: a full set with thumbnails, and a gibibyte between them. */
export const attachmentsBytes =
  limits.attachmentsPerMessage * (storedFileJsonBytes(0) + Math.ceil((limits.thumbnailBytes * 4) / 3)) +
  storedFileJsonBytes(GiB);
