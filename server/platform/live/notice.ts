import * as z from "zod";

export const channel = "quiet_hours_live";

/** What nodes tell each other through NOTIFY. */
export const noticeSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("event"),
    to: z.union([z.literal("everyone"), z.array(z.string())]),
    topic: z.string(),
    data: z.unknown().optional(),
  }),
  z.object({ kind: z.literal("end"), sessionIds: z.array(z.string()) }),
]);

export type Notice = z.infer<typeof noticeSchema>;
