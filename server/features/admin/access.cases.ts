import { accessCases, refused } from "@/testing/access";

export default accessCases({
  async setUp({ server, admin }) {
    const invited = await admin.api.admin.invite.mutate({ name: "Potter" });
    const joined = await server.join("Weaver");
    return { owner: admin, invited: { memberId: invited.memberId }, joined: { memberId: joined.member.id } };
  },
  cases: {
    "admin.members": refused((as) => as.api.admin.members.query({})),
    "admin.attention": refused((as) => as.api.admin.attention.query()),
    "admin.health": refused((as) => as.api.admin.health.query()),
    "admin.statistics": refused((as) => as.api.admin.statistics.query()),
    "admin.revealContact": refused((as, { joined }) => as.api.admin.revealContact.mutate(joined)),
    "admin.invite": refused((as) => as.api.admin.invite.mutate({ name: "Carpenter" })),
    "admin.inviteAgain": refused((as, { invited }) => as.api.admin.inviteAgain.mutate({ ...invited, byMail: false })),
    "admin.withdrawInvitation": refused((as, { invited }) => as.api.admin.withdrawInvitation.mutate(invited)),
    "admin.resetLink": refused((as, { joined }) => as.api.admin.resetLink.mutate(joined)),
    "admin.approve": refused((as, { joined }) => as.api.admin.approve.mutate(joined)),
    "admin.reject": refused((as, { joined }) => as.api.admin.reject.mutate(joined)),
    "admin.changeRole": refused((as, { joined }) =>
      as.api.admin.changeRole.mutate({ ...joined, role: "member", changes: [null, null] }),
    ),
    "admin.deactivate": refused((as, { joined }) => as.api.admin.deactivate.mutate(joined)),
    "admin.reactivate": refused((as, { joined }) => as.api.admin.reactivate.mutate(joined)),
  },
});
