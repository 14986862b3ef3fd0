import { profileNote } from "@/protocol/profiles/kinds";
import { accessCases, hides, refused, unowned } from "@/testing/access";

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
    "profiles.list": unowned("Every member reads the directory"),
    "profiles.get": unowned("Every member reads what another has chosen to show"),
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
