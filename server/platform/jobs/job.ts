import type { Logger } from "pino";
import type * as z from "zod";

/** The least that a job runs with. */
export type JobContext = { log: Logger };

/** Work outside a request. It runs at least once, on any node, so it must be safe to run again. */
export type Job<Ctx, Data = unknown> = {
  /** Letters, digits and hyphens. Stored with queued work, so never renamed. */
  name: string;
  /** Runs once in each such period, of at most a day, in which some node is up. */
  schedule?: { everyMinutes: number };
  /** A job's data is stored in the clear: ids only. */
  schema?: z.ZodType<Data>;
  /** Throwing has it tried again later. */
  run(ctx: Ctx, data: Data): Promise<unknown>;
};
