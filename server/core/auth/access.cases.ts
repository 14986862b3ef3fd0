import { accessCases, hides, isPublic, refused, unowned } from "@/testing/access";

const ownAccount = unowned("Acts on the caller's own account, and the input names no other");
const beforeSession = isPublic("Comes before any session");
const byLink = isPublic("Takes the token of a link, or what an earlier step gave for it");

export default accessCases({
  async setUp({ server, owner }) {
    const { email } = await server.db.member.findUniqueOrThrow({ where: { id: owner.member.id } });
    const phone = await server.signIn(owner.member.name, { email });
    phone.close();
    return { email, deviceId: (await phone.api.auth.devices.query()).find(({ current }) => current).id };
  },
  cases: {
    "auth.door": isPublic("Gives the community's name and how it admits members"),
    "auth.welcome": isPublic("Gives null without a session, and otherwise only the caller's own"),
    "auth.startSignUp": beforeSession,
    "auth.finishSignUp": beforeSession,
    "auth.startSignIn": beforeSession,
    "auth.finishSignIn": beforeSession,
    "auth.requestReset": isPublic("Answers the same whatever the address"),
    "auth.startRecovery": isPublic("Takes proof of the recovery key"),
    "auth.checkSetUpLink": byLink,
    "auth.describeInvitation": byLink,
    "auth.describeResetLink": byLink,
    "auth.startReset": byLink,
    "auth.finishRecovery": byLink,
    "auth.finishFreshStart": byLink,
    "POST /api/auth/callback/credentials": isPublic("Takes a one-time ticket"),
    "POST /api/auth/signout": isPublic("Clears the cookie, also of a session that has ended"),

    "auth.account": hides(
      ({ email }) => email,
      (as) => as.api.auth.account.query(),
    ),
    "auth.devices": hides(
      ({ deviceId }) => deviceId,
      (as) => as.api.auth.devices.query(),
    ),
    "auth.signOutDevice": refused((as, { deviceId }) => as.api.auth.signOutDevice.mutate({ id: deviceId })),
    "auth.signOutOtherDevices": ownAccount,
    "auth.startConfirming": ownAccount,
    "auth.checkPassword": ownAccount,
    "auth.changePassword": ownAccount,
    "auth.changeEmail": ownAccount,
    "auth.changeRecoveryKey": ownAccount,
    "auth.confirmRecoveryKey": ownAccount,
    "auth.beginSecondFactor": ownAccount,
    "auth.enableSecondFactor": ownAccount,
    "auth.disableSecondFactor": ownAccount,
    "auth.replaceBackupCodes": ownAccount,
  },
});
