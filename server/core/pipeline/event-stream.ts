/**
 * Serves a subscription in tRPC's event-stream format. tRPC's own handler passes each event through five web streams,
 * which cost a node more time and memory than all else that a message takes.
 */
import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { callTRPCProcedure } from "@trpc/server";
import * as z from "zod";
import { parseJson, utf8 } from "@/protocol/bytes";
import { pingIntervalMs } from "@/protocol/live";
import { toTrpcErrorShape } from "@/server/platform/http/errors";
import { type Exchange, noteFailure } from "./exchange";

const headers = {
  "content-type": "text/event-stream",
  "cache-control": "no-cache, no-transform",
  "x-accel-buffering": "no",
};

const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.asyncIterator in value;

/** A peer that has stopped reading would otherwise keep its connection, even after its session has ended. */
async function drained(response: ServerResponse, signal: AbortSignal): Promise<void> {
  const timer = setTimeout(() => response.destroy(), pingIntervalMs);
  await once(response, "drain", { signal }).finally(() => clearTimeout(timer));
}

export async function serveSubscription(exchange: Exchange, path: string, input: string): Promise<void> {
  const { ctx, response, closed: signal } = exchange;
  if (response.destroyed) return;
  const getRawInput = async () => (input === "" ? undefined : parseJson(utf8(input), z.unknown()));

  response.writeHead(200, headers).write("event: connected\ndata: {}\n\n");
  try {
    const call = { router: ctx.router, type: "subscription", path, ctx, getRawInput, signal, batchIndex: 0 } as const;
    const events: unknown = await callTRPCProcedure(call);
    if (!isAsyncIterable(events)) throw new Error(`${path} gave no stream`);
    for await (const event of events) {
      if (!response.write(`data: ${JSON.stringify(event)}\n\n`)) await drained(response, signal);
    }
    response.end("event: return\ndata: \n\n");
  } catch (thrown) {
    if (signal.aborted) return;
    const shape = toTrpcErrorShape(noteFailure(exchange, thrown), ctx.request.id);
    response.end(`event: serialized-error\ndata: ${JSON.stringify(shape)}\n\n`);
  }
}
