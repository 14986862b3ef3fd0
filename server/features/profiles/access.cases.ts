import { expect } from "vitest";
import { profileNote } from "@/protocol/profiles/kinds";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";

const phone = "020 7946 0999";

export default accessCases({
  async setUp({ owner }) {
    await owner.api.profiles.saveContact.mutate({
      phone,
      address: "",
      showEmail: false,
      showPhone: false,
      showAddress: false,
    });
    const memberId = owner.member.id;
    return {
      memberId,
      note: await owner.sealing.seal(profileNote, { id: memberId, facts: { memberId } }, { text: "Note" }),
    };
  },
  cases: {
    "profiles.standing": unowned("Reads only the caller's own status"),
    "profiles.list": checked(async ({ admin, outsider, memberId }) => {
      const page = JSON.stringify(await outsider.api.profiles.list.query({ cursor: admin.member.id }));
      expect(page).toContain(memberId);
      expect(page).not.toContain(phone);
    }),
    "profiles.get": checked(async ({ outsider, memberId }) => {
      const { contact } = await outsider.api.profiles.get.query({ memberId });
      expect(contact.value).toEqual({ email: null, phone: null, address: null });
    }),
    "profiles.own": hides(
      () => phone,
      (as) => as.api.profiles.own.query(),
    ),
    "profiles.save": unowned("Writes only the caller's own profile"),
    "profiles.saveContact": unowned("Writes only the caller's own details"),
    "profiles.savePreferences": unowned("Writes only the caller's own preferences"),
    "profiles.saveNote": refused((as, { memberId, note }) => as.api.profiles.saveNote.mutate({ memberId, note })),
    "profiles.note": refused((as, { memberId }) => as.api.profiles.note.query({ memberId })),
  },
});
