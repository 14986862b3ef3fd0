import * as z from "zod";
import { defineTopic } from "../topic";
import { memberRoles } from "./roles";

/** To a member whose role an admin has changed. */
export const roleTopic = defineTopic("role", z.object({ role: z.enum(memberRoles) }));

/** To the admins: someone has joined, or has asked to. */
export const signUpTopic = defineTopic("signUp", z.object({}));
