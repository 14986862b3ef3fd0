import { expect } from "vitest";
import { createOrganisation, setRole } from "@/client/organisations/organisations";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { refusal } from "@/testing/ledger";

export default accessCases({
  async setUp({ owner, peer }) {
    const id = await createOrganisation(owner, { name: "Seed Library" });
    await setRole(owner, id, peer.member.id, "member");
    return { id, accountId: crypto.randomUUID() };
  },
  cases: {
    "organisations.names": checked(async ({ outsider, id }) => {
      expect(await outsider.api.organisations.names.query({ ids: [id] })).toEqual({ [id]: "Seed Library" });
    }),
    "organisations.search": unowned("Every member may know every organisation's name"),
    "organisations.mine": hides(
      ({ id }) => id,
      (as) => as.api.organisations.mine.query(),
    ),
    "organisations.get": hides(
      ({ peer }) => peer.member.id,
      (as, { id }) => as.api.organisations.get.query({ id }),
    ),
    "organisations.create": checked(async ({ outsider, owner }) => {
      const inAnothersName = createOrganisation(outsider, { name: "Choir", managerId: owner.member.id });
      expect(await refusal(inAnothersName)).toBe("forbidden");
    }),
    "organisations.update": refused((as, { id }) =>
      as.api.organisations.update.mutate({ id, name: "Seed Bank", about: "" }),
    ),
    "organisations.setRole": refused((as, { id, peer }) => setRole(as, id, peer.member.id, null)),
    "organisations.saveAccount": refused((as, { id, accountId }) =>
      as.api.organisations.saveAccount.mutate({ id, accountId, name: "Bulbs" }),
    ),
    "organisations.closeAccount": refused((as, { id, accountId }) =>
      as.api.organisations.closeAccount.mutate({ id, accountId }),
    ),
    "organisations.close": refused((as, { id }) => as.api.organisations.close.mutate({ id })),
  },
});
