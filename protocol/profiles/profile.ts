import * as z from "zod";
import { nameSchema } from "../auth/wire";
import { limits } from "../limits";
import { defineTopic } from "../live";

export const publicProfileSchema = z.object({
  name: nameSchema,
  about: z.string().trim().max(limits.aboutChars),
  skills: z.string().trim().max(limits.skillsChars),
});

export const contactSchema = z.object({
  phone: z.string().trim().max(limits.phoneChars),
  address: z.string().trim().max(limits.addressChars),
  showEmail: z.boolean(),
  showPhone: z.boolean(),
  showAddress: z.boolean(),
});

/** Skills are kept as typed, and shown one by one. */
export function splitSkills(skills: string): string[] {
  return [...new Set(skills.split(/[,;\n،、，]/).map((skill) => skill.trim()))].filter(Boolean);
}

/** To everyone: an account was deleted, and its name and profile with it. */
export const memberDeletedTopic = defineTopic("memberDeleted", z.object({}));
