import { accessCases, isPublic } from "@/testing/access";

export default accessCases({
  cases: { "atRest.unlock": isPublic("Takes only a message made with the app secret, which no member has") },
});
