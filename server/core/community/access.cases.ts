import { accessCases, refused } from "@/testing/access";

export default accessCases({
  setUp: async ({ admin }) => ({ owner: admin }),
  cases: {
    "community.settings": refused((as) => as.api.community.settings.query()),
    "community.change": refused((as) => as.api.community.change.mutate({ name: "Hill Street" })),
  },
});
