import * as z from "zod";
import { fixedBase64Schema } from "../bytes";
import { hashSchema } from "../crypto/hash";
import { SECRET_BYTES } from "../crypto/secret";
import { limits } from "../limits";
import { defineTopic } from "../live";
import { idSchema } from "../party";
import { textBytes } from "../sealed/field";
import { partCount } from "./parts";

const MEDIA_TYPE_CHARS = 100;
/** A digest in a JSON array: 43 characters, two quotes and a comma. */
const DIGEST_JSON_BYTES = 46;

export const mediaTypeSchema = z
  .string()
  .max(MEDIA_TYPE_CHARS)
  .regex(/^[\w.+/-]*$/);

/** All that it takes to fetch, verify and open a file. It travels only inside a sealed field. */
export const storedFileSchema = z.object({
  id: idSchema,
  name: z.string().min(1).max(limits.fileNameChars),
  type: mediaTypeSchema,
  sizeBytes: z.int().min(0).max(limits.largestFileBytes),
  key: fixedBase64Schema(SECRET_BYTES),
  digests: z.array(hashSchema).min(1).max(partCount(limits.largestFileBytes)),
});
export type StoredFile = z.infer<typeof storedFileSchema>;

/** The most JSON that describes a file of this size. */
export const storedFileJsonBytes = (sizeBytes: number) =>
  textBytes(limits.fileNameChars) + MEDIA_TYPE_CHARS + partCount(sizeBytes) * DIGEST_JSON_BYTES;

/** A document was added, shared, unshared or deleted. */
export const documentTopic = defineTopic("document", z.object({ id: idSchema }));
