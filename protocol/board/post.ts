import * as z from "zod";
import { limits } from "../limits";
import { defineTopic } from "../live";
import { idSchema } from "../party";

export const postTypes = ["offer", "request", "announcement"] as const;
export const postCategories = [
  "home",
  "garden",
  "food",
  "care",
  "transport",
  "learning",
  "technology",
  "crafts",
  "community",
  "other",
] as const;

export const postTitleSchema = z.string().trim().min(1).max(limits.postTitleChars);

export const postSchema = z.object({
  id: idSchema,
  type: z.enum(postTypes),
  category: z.enum(postCategories),
  title: postTitleSchema,
  content: z.string().trim().max(limits.postChars),
  endsOn: z.iso.date().nullable(),
});
export type PostDraft = z.infer<typeof postSchema>;

/** Something on the board changed that the listener may read. */
export const boardTopic = defineTopic("board", z.object({}));
