import * as z from "zod";
import { limits } from "../limits";
import { ADMINS, fixedCircle, idSchema, person } from "../party";
import { defineKind, type Kind, textBytes } from "../sealed/field";

const profile = defineKind("profileNote", { model: "Profile", facts: z.object({ memberId: idSchema }) });

export const profileNote = profile.field("note", {
  content: z.object({ text: z.string().max(limits.noteChars) }),
  maxBytes: textBytes(limits.noteChars),
  circle: ({ memberId }) => fixedCircle("note", person(memberId), ADMINS),
  sharedEditing: true,
});

export const profilesKinds: Kind[] = [profile];
