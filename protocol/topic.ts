import type * as z from "zod";

/**
 * A kind of live event. Events carry ids, numbers and at most a sealed envelope. One may be missed, so whoever listens
 * also catches up whenever the stream (re)connects.
 */
export type Topic<Data> = { name: string; schema: z.ZodType<Data> };

export function defineTopic<Data>(name: string, schema: z.ZodType<Data>): Topic<Data> {
  return { name, schema };
}
