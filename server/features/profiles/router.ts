import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { profileNote } from "@/protocol/profiles/kinds";
import { contactSchema, publicProfileSchema } from "@/protocol/profiles/profile";
import { envelopeSchema } from "@/protocol/sealed/envelope";
import { nameOfField } from "@/protocol/sealed/field";
import { memberProcedure, router, sessionProcedure } from "@/server/core/access/procedures";
import { readNote, writeNote } from "@/server/core/sealed/notes";
import { directorySchema, getProfile, listMembers } from "./directory";
import { getOwnProfile, preferencesSchema, saveContact, savePreferences, savePublicProfile } from "./own-profile";

const ofMember = z.object({ memberId: idSchema });

export const profilesRouter = router({
  standing: sessionProcedure
    .meta({ summary: "Whether the caller has been approved yet" })
    .query(({ ctx }) => ({ status: ctx.viewer.status })),

  list: memberProcedure
    .meta({ summary: "The directory, searched by name, skills and description without case or accents" })
    .input(directorySchema)
    .query(({ ctx, input }) => listMembers(ctx, input)),

  get: memberProcedure
    .meta({ summary: "A member's profile, with the contact details that they show" })
    .input(ofMember)
    .query(({ ctx, input }) => getProfile(ctx, input.memberId)),

  own: memberProcedure
    .meta({ summary: "The caller's profile and contact details" })
    .query(({ ctx }) => getOwnProfile(ctx)),

  save: memberProcedure
    .meta({ summary: "Changes the caller's name, description and skills", rate: "publicChange" })
    .input(publicProfileSchema)
    .mutation(({ ctx, input }) => savePublicProfile(ctx, input)),

  saveContact: memberProcedure
    .meta({
      summary: "Changes the caller's contact details, and which of them members see",
      errors: ["server_locked"],
      rate: "publicChange",
    })
    .input(contactSchema)
    .mutation(({ ctx, input }) => saveContact(ctx, input)),

  savePreferences: sessionProcedure
    .meta({ summary: "Sets the caller's time zone and the language of their mail" })
    .input(preferencesSchema)
    .mutation(({ ctx, input }) => savePreferences(ctx, input)),

  note: memberProcedure
    .meta({ summary: "A profile's sealed note, for its owner or an admin" })
    .input(ofMember)
    .query(async ({ ctx, input }) => {
      const { note, keys } = await readNote(ctx, { ...nameOfField(profileNote), id: input.memberId });
      return { note, keys };
    }),

  saveNote: memberProcedure
    .meta({
      summary: "Writes a profile's sealed note, as its owner or an admin",
      errors: ["revision_conflict", "stale_generation", "encryption_required"],
    })
    .input(ofMember.extend({ note: envelopeSchema }))
    .mutation(({ ctx, input: { memberId, note } }) =>
      writeNote(ctx, { ...nameOfField(profileNote), id: memberId, note }),
    ),
});
