import { expect } from "vitest";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { toBase64 } from "@/protocol/bytes";
import { person } from "@/protocol/party";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { createWorld } from "@/testing/keys/world";
import { testPassword } from "@/testing/members";
import { issueResetLink } from "../auth/reset-links";

export default accessCases({
  async setUp({ server, owner }) {
    const { member } = await server.join("Correspondent");
    const party = person(member.id);
    const chat = await openDirect(owner, party);
    await sendMessage(owner, chat, { text: "Hello" });
    const token = tokenIn(await issueResetLink(server.db, server.ctx, member.id));
    (await resetWithNothing(server.connect(), { token, password: testPassword })).session.close();
    return { party, circle: (await owner.keyrings.readers(chat.subject)).keyring };
  },
  cases: {
    "keyrings.fetch": hides(
      ({ circle }) => circle.id,
      (as, { circle }) => as.api.keyrings.fetch.query({ subjects: [circle.subject], hashes: [circle.id] }),
    ),
    "keyrings.append": checked(async ({ outsider, circle }) => {
      const world = createWorld(outsider.community.id);
      const { keyring, secret } = await outsider.keyrings.own();
      const { bytes } = await world.sign(circle, { type: "rotate" }, { by: world.keep(keyring, [], secret) });
      const change = { entries: [toBase64(bytes)], grants: [] };
      await expect(outsider.api.keyrings.append.mutate({ subject: circle.subject, change })).rejects.toMatchObject({
        code: "verification_failed",
      });
    }),
    "keyrings.chores": unowned("Lists only keyrings that the caller holds"),
    "keyrings.resets": hides(
      ({ party }) => party,
      (as) => as.api.keyrings.resets.query(),
    ),
    "keyrings.lostHistory": hides(
      ({ circle }) => circle.id,
      (as, { party }) => as.api.keyrings.lostHistory.query({ party }),
    ),
    "keyrings.giveBackHistory": refused((as, { party }) =>
      as.api.keyrings.giveBackHistory.mutate({ party, grants: [] }),
    ),
  },
});
