import { createPrivatePost } from "@/client/board/private-posts";
import { accessCases, hides, refused, unowned } from "@/testing/access";

const field = { kind: "privatePost", field: "body" };

export default accessCases({
  setUp: ({ owner }) => createPrivatePost(owner, { title: "A concern", text: "" }),
  cases: {
    "sealed.policy": unowned("The same for every member"),
    "sealed.list": hides(
      ({ id }) => id,
      (as) => as.api.sealed.list.query(field),
    ),
    "sealed.sealPlain": refused((as, { id }) => as.api.sealed.sealPlain.mutate({ ...field, id, envelope: "" })),
    "sealed.reportFailures": unowned("Records the caller's own report, and answers nothing"),
  },
});
