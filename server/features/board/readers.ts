import type { Viewer } from "@/server/core/context/context";
import { Prisma } from "@/server/platform/db/generated/client";

export const moderates = (viewer: Viewer) => viewer.role !== "member";

/** The private posts that a member may fetch. */
export const readableBy = (viewer: Viewer) => (moderates(viewer) ? {} : { authorId: viewer.memberId });

export const moderatesSql = (memberId: string) =>
  Prisma.sql`EXISTS (SELECT FROM "Member" WHERE id = ${memberId}::uuid AND role <> 'member')`;

/** The same rule, for a query that calls the private post `post`. */
export const mayReadPostSql = (memberId: string) =>
  Prisma.sql`(post."authorId" = ${memberId}::uuid OR ${moderatesSql(memberId)})`;
