import { expect } from "vitest";
import { createPrivatePost } from "@/client/board/private-posts";
import { moderatorNote, privatePostBody, privateReplyBody } from "@/protocol/board/kinds";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { refusal } from "@/testing/ledger";

/** Not even the post's author may. */
const forModerators = (call) =>
  checked(async (made) => {
    for (const as of [made.outsider, made.owner]) expect(await refusal(call(as, made))).toBe("forbidden");
    await call(made.admin, made);
  });

export default accessCases({
  async setUp({ owner }) {
    const post = {
      id: crypto.randomUUID(),
      type: "offer",
      category: "food",
      title: "Bread",
      content: "",
      endsOn: null,
    };
    await owner.api.board.create.mutate(post);
    const closed = { ...post, id: crypto.randomUUID() };
    await owner.api.board.create.mutate(closed);
    await owner.api.board.close.mutate({ id: closed.id, closed: true });
    const concern = await createPrivatePost(owner, { title: "A concern", text: "" });
    const id = crypto.randomUUID();
    const facts = { postId: concern.id, postAuthorId: concern.authorId };
    const reply = {
      id,
      postId: concern.id,
      body: await owner.sealing.seal(privateReplyBody, { id, facts }, { text: "More" }),
    };
    return { post, closed, concern, reply };
  },
  cases: {
    "board.list": hides(
      ({ closed }) => closed.id,
      (as, { owner }) => as.api.board.list.query({ authorId: owner.member.id }),
    ),
    "board.get": checked(async ({ outsider, post, concern }) => {
      expect(await outsider.api.board.get.query({ id: post.id })).toMatchObject({ title: "Bread" });
      expect(await refusal(outsider.api.board.get.query({ id: concern.id }))).toBe("not_found");
    }),
    "board.create": checked(async ({ owner, outsider, post }) => {
      expect(await refusal(outsider.api.board.create.mutate(post))).toBe("id_reused");
      expect((await owner.api.board.get.query({ id: post.id })).author.id).toBe(owner.member.id);
    }),
    "board.edit": refused((as, { post }) => as.api.board.edit.mutate({ ...post, title: "Rolls" })),
    "board.close": refused((as, { post }) => as.api.board.close.mutate({ id: post.id, closed: true })),
    "board.delete": refused((as, { post }) => as.api.board.delete.mutate({ id: post.id })),
    "board.listPrivate": hides(
      ({ concern }) => concern.id,
      (as) => as.api.board.listPrivate.query({}),
    ),
    "board.getPrivate": refused((as, { concern }) => as.api.board.getPrivate.query({ id: concern.id })),
    "board.createPrivate": checked(async ({ outsider, concern: { id } }) => {
      const facts = { authorId: outsider.member.id };
      const body = await outsider.sealing.seal(privatePostBody, { id, facts }, { title: "Mine now", text: "" });
      expect(await refusal(outsider.api.board.createPrivate.mutate({ id, body }))).toBe("id_reused");
    }),
    "board.reply": refused((as, { reply }) => as.api.board.reply.mutate(reply)),
    "board.countUnresolved": unowned("Every moderator reads every private post"),
    "board.saveNote": forModerators(async (as, { admin, concern }) => {
      const note = await admin.sealing.seal(moderatorNote, { id: concern.id, facts: concern }, { text: "Seen" });
      await as.api.board.saveNote.mutate({ id: concern.id, note });
    }),
    "board.resolve": forModerators((as, { concern }) =>
      as.api.board.resolve.mutate({ id: concern.id, resolved: true }),
    ),
    "board.deletePrivate": refused((as, { concern }) => as.api.board.deletePrivate.mutate({ id: concern.id })),
  },
});
