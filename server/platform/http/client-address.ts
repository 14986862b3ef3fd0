import type { IncomingMessage } from "node:http";
import proxyAddress from "proxy-addr";
import * as z from "zod";
import type { Trust } from "../settings/trust-proxy";

const addressSchema = z.union([z.ipv4(), z.ipv6()]);

/** The nearest address that is not a trusted proxy's. Null if the client has already gone. */
export function clientAddress(request: IncomingMessage, trust: Trust): string | null {
  const { remoteAddress } = request.socket;
  if (!remoteAddress) return null;
  const forwarded = proxyAddress(request, trust);
  const address = forwarded === remoteAddress || addressSchema.safeParse(forwarded).success ? forwarded : remoteAddress;
  return address.replace(/^::ffff:(?=\d+\.)/i, "");
}
