import { Resolver } from "node:dns/promises";
import { domainToASCII } from "node:url";
import { AppError } from "@/protocol/errors";
import { emailIndex } from "@/server/platform/at-rest/email-index";
import { hasCode } from "@/server/platform/system/errors";
import type { Context } from "../context/context";
import { mailEnabled } from "./enabled";

export const domainCacheMs = 6 * 3600 * 1000;
const lookUpsAtOnce = 20;
/** For a whole list, so that an import does not hang on a silent resolver. */
const mostWaitMs = 10_000;

/** `unchecked`: DNS gave no answer either way. */
type Verdict = "accepted" | "refused" | "unchecked";

const domainOf = (email: string) => domainToASCII(email.slice(email.lastIndexOf("@") + 1).trim());

function noRecords(error: unknown): never[] {
  if (["ENODATA", "ENOTFOUND", "EBADNAME"].some((code) => hasCode(error, code))) return [];
  throw error;
}

/** Mail exchangers decide, unless all are null (RFC 7505). With none, an address stands in (RFC 5321). */
async function askDns(resolver: Resolver, domain: string): Promise<boolean> {
  const exchangers = await resolver.resolveMx(domain).catch(noRecords);
  if (exchangers.length > 0) return exchangers.some(({ exchange }) => exchange !== "" && exchange !== ".");
  if ((await resolver.resolve4(domain).catch(noRecords)).length > 0) return true;
  return (await resolver.resolve6(domain).catch(noRecords)).length > 0;
}

async function judge(ctx: Context, resolver: Resolver, domain: string): Promise<Verdict> {
  if (domain === "") return "refused";
  const where = { domainIndex: emailIndex(ctx.secrets, `@${domain}`) };
  const cached = await ctx.db.mailDomain.findUnique({ where });
  if (cached && Date.now() - cached.checkedAt.getTime() < domainCacheMs)
    return cached.takesMail ? "accepted" : "refused";
  const takesMail = await askDns(resolver, domain).catch(() => null);
  if (takesMail === null) return "unchecked";
  const answer = { takesMail, checkedAt: new Date() };
  await ctx.db.mailDomain.upsert({ where, create: { ...where, ...answer }, update: answer });
  return takesMail ? "accepted" : "refused";
}

/** One verdict for each address, in order. With mail off, all are accepted and DNS is not asked. */
export async function judgeEmailDomains(ctx: Context, emails: string[]): Promise<Verdict[]> {
  if (!(await mailEnabled(ctx.db))) return emails.map(() => "accepted");
  const resolver = new Resolver({ timeout: 1500, tries: 2 });
  if (ctx.settings.dnsServers.length > 0) resolver.setServers(ctx.settings.dnsServers);

  const domains = emails.map(domainOf);
  const waiting = new Set(domains).values();
  const verdicts = new Map<string, Verdict>();
  const deadlineMs = performance.now() + mostWaitMs;
  async function takeFromWaiting(): Promise<void> {
    for (const domain of waiting) {
      if (performance.now() < deadlineMs) verdicts.set(domain, await judge(ctx, resolver, domain));
    }
  }
  await Promise.all(Array.from({ length: lookUpsAtOnce }, takeFromWaiting));
  return domains.map((domain) => verdicts.get(domain) ?? "unchecked");
}

/**
 * Gives the member's flag. It waits on DNS, so call it before the transaction.
 * @throws AppError `email_domain_refused`
 */
export async function checkEmailDomain(ctx: Context, email: string): Promise<{ emailUnchecked: boolean }> {
  const [verdict] = await judgeEmailDomains(ctx, [email]);
  if (verdict === "refused") throw new AppError("email_domain_refused", {}, { email: "email_domain_refused" });
  return { emailUnchecked: verdict === "unchecked" };
}
