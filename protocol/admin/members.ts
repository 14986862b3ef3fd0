import * as z from "zod";
import { defineTopic } from "../live";
import { memberRoles } from "./roles";

/** The parts of the admin's member list. */
export const memberViews = [
  "all",
  "awaitingApproval",
  "invited",
  "staff",
  "deactivated",
  "recoveryUnsaved",
  "assisted",
] as const;
export type MemberView = (typeof memberViews)[number];

/** To a member whose role an admin has changed. */
export const roleTopic = defineTopic("role", z.object({ role: z.enum(memberRoles) }));

/** To the admins: someone has joined, or has asked to. */
export const signUpTopic = defineTopic("signUp", z.object({}));
