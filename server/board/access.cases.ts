import { createPrivatePost } from "@/client/board/private-posts";
import { accessCases, hides, refused, unowned } from "@/testing/access";
import { privateReplyBody } from "@/protocol/board/kinds";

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
    const concern = await createPrivatePost(owner, { title: "A concern", text: "" });
    const id = crypto.randomUUID();
    const facts = { postId: concern.id, postAuthorId: concern.authorId };
    const reply = {
      id,
      postId: concern.id,
      body: await owner.sealing.seal(privateReplyBody, { id, facts }, { text: "More" }),
    };
    return { post, concern, reply };
  },
  cases: {
    "board.list": unowned("Every member reads the board"),
    "board.get": unowned("Every member reads the board"),
    "board.create": unowned("Writes in the caller's own name"),
    "board.edit": refused((as, { post }) => as.api.board.edit.mutate({ ...post, title: "Rolls" })),
    "board.close": refused((as, { post }) => as.api.board.close.mutate({ id: post.id, closed: true })),
    "board.delete": refused((as, { post }) => as.api.board.delete.mutate({ id: post.id })),
    "board.listPrivate": hides(
      ({ concern }) => concern.id,
      (as) => as.api.board.listPrivate.query({}),
    ),
    "board.getPrivate": refused((as, { concern }) => as.api.board.getPrivate.query({ id: concern.id })),
    "board.createPrivate": unowned("Writes in the caller's own name"),
    "board.reply": refused((as, { reply }) => as.api.board.reply.mutate(reply)),
    "board.countUnresolved": unowned("Every moderator reads every private post"),
    "board.saveNote": unowned("Every moderator keeps the note"),
    "board.resolve": unowned("Every moderator handles every private post"),
    "board.deletePrivate": refused((as, { concern }) => as.api.board.deletePrivate.mutate({ id: concern.id })),
  },
});
