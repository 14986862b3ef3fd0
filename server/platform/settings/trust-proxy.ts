import proxyAddress from "proxy-addr";
import * as z from "zod";

export type Trust = (address: string, hop: number) => boolean;

/** Unset, a number of proxies in front, or their addresses and ranges. */
export const trustProxySchema = z
  .string()
  .trim()
  .optional()
  .transform((text, check): Trust => {
    if (!text || text === "false") return () => false;
    if (/^\d+$/.test(text)) return (_address, hop) => hop < Number(text);
    try {
      return proxyAddress.compile(text.split(",").map((range) => range.trim()));
    } catch {
      check.addIssue('must be a number of proxies, or their addresses, such as "1", "loopback" or "10.0.0.0/8"');
      return z.NEVER;
    }
  });
