import * as z from "zod";
import { ADMINS, fixedCircle, idSchema, person } from "../party";
import { defineKind, type Kind } from "../sealed/field";

const profile = defineKind("profileNote", { model: "Profile", facts: z.object({ memberId: idSchema }) });

export const profileNote = profile.note("note", {
  circle: ({ memberId }) => fixedCircle("note", person(memberId), ADMINS),
});

export const profilesKinds: Kind[] = [profile];
