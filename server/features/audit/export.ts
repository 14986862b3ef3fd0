import { createHash } from "node:crypto";
import { pipeline } from "node:stream/promises";
import * as z from "zod";
import {
  auditExportPath,
  auditFilterSchema,
  auditFormats,
  type AuditFilter,
  type AuditFormat,
} from "@/protocol/audit/filter";
import { limits } from "@/protocol/limits";
import { readAddress } from "@/server/core/audit/address";
import { audit } from "@/server/core/audit/record";
import type { Context } from "@/server/core/context/context";
import type { Route } from "@/server/core/context/feature";
import { parseInput } from "@/server/platform/http/errors";
import { describerFor } from "./entries";
import { layouts } from "./export-formats";
import { findEntries } from "./filter";
import { signManifest } from "./manifest";

/** The file's text, a page of entries at a time, oldest first. It holds no connection while a slow reader catches up. */
async function* exportEntries(ctx: Context, format: AuditFormat, filter: AuditFilter): AsyncGenerator<string> {
  const layout = layouts[format];
  const exportedAt = new Date().toISOString();
  const lastSequence = (await ctx.db.auditChain.findFirst())?.lastSequence ?? 0n;
  const digest = createHash("sha256").update(layout.opening);
  yield layout.opening;

  let count = 0;
  let firstAt: string | null = null;
  let lastAt: string | null = null;
  for (let after = 0n; ;) {
    const stretch = { above: after, below: lastSequence + 1n, limit: limits.largestPageSize };
    const entries = await findEntries(ctx.db, filter, { ...stretch, order: "asc" });
    if (entries.length === 0) break;
    const describe = await describerFor(ctx, entries);
    let text = "";
    for (const entry of entries) {
      text += layout.entry({ ...describe(entry), ...readAddress(entry) }, count++);
      after = entry.sequence;
      lastAt = entry.at.toISOString();
      firstAt ??= lastAt;
    }
    digest.update(text);
    yield text;
  }

  const statement = { communityId: ctx.communityId, format, filter, count, firstAt, lastAt, exportedAt };
  yield layout.lastLine(
    JSON.stringify(signManifest(ctx.secrets, { version: 1, ...statement, sha256: digest.digest("hex") })),
  );
}

const querySchema = auditFilterSchema.extend({ format: z.enum(auditFormats) });

export const exportRoute: Route = {
  method: "GET",
  path: auditExportPath,
  access: "admin",
  async handle({ ctx, url, response }) {
    const { format, ...filter } = parseInput(querySchema, Object.fromEntries(url.searchParams));
    await audit(ctx.db, ctx, { action: "export.audit", details: { format, filter } });
    const name = `audit-log-${new Date().toISOString().slice(0, 10)}.${format}`;
    response.setHeader("content-type", layouts[format].contentType);
    response.setHeader("content-disposition", `attachment; filename="${name}"`);
    await pipeline(exportEntries(ctx, format, filter), response);
  },
};
