import * as z from "zod";
import { bareEmail } from "../auth/email";
import { limits } from "../limits";

export const mailSecurities = ["startTls", "tls", "none"] as const;

export const mailServerSchema = z.object({
  host: z
    .string()
    .trim()
    .max(253)
    .pipe(z.union([z.hostname(), z.ipv6()])),
  port: z.int().min(1).max(65_535),
  security: z.enum(mailSecurities),
  sender: z.string().overwrite(bareEmail).max(limits.emailChars).pipe(z.email()),
  /** Empty: the mail server wants no sign-in. */
  username: z.string().trim().max(limits.emailChars),
  /** Left out: the saved one stays. */
  password: z.string().max(limits.passwordChars).optional(),
});
export type MailServerInput = z.infer<typeof mailServerSchema>;
