import * as z from "zod";

export const handoverLinkSchema = z.object({
  name: z.string(),
  email: z.string().nullable(),
  phone: z.string().nullable(),
  url: z.string(),
});
export type HandoverLink = z.infer<typeof handoverLinkSchema>;

/** A row for a mail merge or for printing. */
export const linkCells = ({ name, email, phone, url }: HandoverLink) => [name, email, phone, url];
