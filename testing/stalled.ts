import type { Connection } from "@/client/connection";

type Stalled = { method: "POST" | "PUT"; path: string; body: Uint8Array };

/** The error code of a reply from a procedure or a route, or "accepted". */
async function outcomeOf(response: Response): Promise<string> {
  const text = await response.text();
  return response.ok ? "accepted" : (/"code":"(\w+)"/.exec(text)?.[1] ?? text);
}

/** Sends a request but for the last byte of its body, which waits for `finish`. */
export function stall({ baseUrl, fetch }: Pick<Connection, "baseUrl" | "fetch">, { method, path, body }: Stalled) {
  const hangingUp = new AbortController();
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const ignore = () => undefined;
  writer.write(body.subarray(0, -1)).catch(ignore);
  const headers = { "content-type": "application/json", "content-length": String(body.length) };
  const init = { method, headers, body: readable, duplex: "half", signal: hangingUp.signal };
  const outcome = fetch(baseUrl + path, init).then(outcomeOf, () => "broken off");
  return {
    outcome,
    finish() {
      writer.write(body.subarray(-1)).catch(ignore);
      writer.close().catch(ignore);
      return outcome;
    },
    hangUp: () => hangingUp.abort(),
  };
}

export const callTo = (procedure: string, json: string): Stalled => ({
  method: "POST",
  path: `/api/trpc/${procedure}`,
  body: Buffer.from(json),
});

export const emptyPayments = (count: number) => `{"payments":[${"{},".repeat(count - 1)}{}]}`;
