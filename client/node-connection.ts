import fetchCookie from "fetch-cookie";
import { createConnection, type Connection } from "./connection";
import { memoryStorage } from "./device/storage";

/** A new device outside a browser, which keeps its cookies and its storage in memory. */
export function connect(baseUrl: string, send: typeof fetch = fetch): Connection {
  return createConnection({ baseUrl, fetch: fetchCookie(send), storage: memoryStorage() });
}
