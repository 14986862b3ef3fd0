import { expect } from "vitest";
import { createPrivatePost } from "@/client/board/private-posts";
import { privatePostBody } from "@/protocol/board/kinds";
import { profileNote } from "@/protocol/profiles/kinds";
import { nameOfField } from "@/protocol/sealed/field";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";

const field = { kind: "privatePost", field: "body" };

export default accessCases({
  async setUp({ owner }) {
    const content = { title: "A concern", text: "" };
    const { id, authorId } = await createPrivatePost(owner, content);
    const envelope = await owner.sealing.seal(privatePostBody, { id, facts: { authorId } }, content, { revision: 1 });
    const memberId = owner.member.id;
    const note = await owner.sealing.seal(profileNote, { id: memberId, facts: { memberId } }, { text: "Note" });
    return { id, envelope, own: { ...nameOfField(profileNote), id: memberId }, note };
  },
  cases: {
    "sealed.policy": unowned("The same for every member"),
    "sealed.list": hides(
      ({ id }) => id,
      (as) => as.api.sealed.list.query(field),
    ),
    "sealed.sealPlain": refused((as, { id, envelope }) => as.api.sealed.sealPlain.mutate({ ...field, id, envelope })),
    "sealed.note": refused((as, { own }) => as.api.sealed.note.query(own)),
    "sealed.saveNote": refused((as, { own, note }) => as.api.sealed.saveNote.mutate({ ...own, note })),
    "sealed.reportFailures": checked(async ({ server, owner, outsider, id: recordId }) => {
      for (const as of [outsider, owner]) await as.api.sealed.reportFailures.mutate([{ ...field, recordId }]);
      expect(await server.db.openFailure.findMany({ where: { recordId } })).toMatchObject([
        { memberId: owner.member.id },
      ]);
    }),
  },
});
