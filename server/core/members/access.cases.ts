import { expect } from "vitest";
import { accessCases, checked, unowned } from "@/testing/access";

export default accessCases({
  cases: {
    "members.search": unowned("Every member may know who else is one"),
    "members.names": checked(async ({ owner: { member }, outsider }) => {
      expect(await outsider.api.members.names.query({ ids: [member.id] })).toEqual({ [member.id]: member.name });
    }),
  },
});
