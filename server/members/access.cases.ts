import { accessCases, unowned } from "@/testing/access";

export default accessCases({
  cases: {
    "members.search": unowned("Every member may know who else is one"),
    "members.names": unowned("Every member may know who else is one"),
  },
});
