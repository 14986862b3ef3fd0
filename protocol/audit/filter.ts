import * as z from "zod";
import { auditActions } from "./actions";

export const auditFilterSchema = z.object({
  /** As the actor, the subject, a side of a payment or request, or someone put in charge of an organisation. */
  memberId: z.uuid().optional(),
  action: z.enum(auditActions).optional(),
  from: z.iso.datetime({ offset: true }).max(40).optional(),
  /** Not included. */
  before: z.iso.datetime({ offset: true }).max(40).optional(),
});
export type AuditFilter = z.infer<typeof auditFilterSchema>;

export const auditFormats = ["csv", "json"] as const;
export type AuditFormat = (typeof auditFormats)[number];

export const auditExportPath = "/api/audit/export";
