import type { TRPCClient } from "@trpc/client";
import type { AppRouter } from "@/server/router";
import { createApi } from "./api";
import type { DeviceStorage } from "./device/storage";

/** How one device reaches one server. In Node, `fetch` must keep cookies. */
export type Connection = {
  baseUrl: string;
  fetch: typeof fetch;
  storage: DeviceStorage;
  /** Every call rejects with an `AppError`: `offline` if no answer came, in which case it may still have been done. */
  api: TRPCClient<AppRouter>;
};

export function createConnection(options: Omit<Connection, "api">): Connection {
  const { fetch: send, storage } = options;
  const baseUrl = options.baseUrl.replace(/\/$/, "");
  // A browser's fetch throws when it is called as another object's method.
  const fetch: Connection["fetch"] = (input, init) => send(input, init);
  return { baseUrl, fetch, storage, api: createApi(`${baseUrl}/api/trpc`, fetch) };
}
