import type * as z from "zod";

/**
 * A kind of live event. Events are hints that something changed: they carry ids and numbers, never content, and one may
 * be missed, so whoever listens also catches up whenever the stream (re)connects.
 */
export type Topic<Data> = { name: string; schema: z.ZodType<Data> };

export function defineTopic<Data>(name: string, schema: z.ZodType<Data>): Topic<Data> {
  return { name, schema };
}
