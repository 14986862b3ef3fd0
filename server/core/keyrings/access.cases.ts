import { expect } from "vitest";
import { resetWithNothing } from "@/client/auth/recovery";
import { tokenIn } from "@/client/auth/sign-up";
import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { toBase64 } from "@/protocol/bytes";
import { directCircle } from "@/protocol/chat/conversation";
import { person } from "@/protocol/party";
import { accessCases, checked, hides, refused, unowned } from "@/testing/access";
import { saboteurOf, useless } from "@/testing/keys/saboteur";
import { createWorld } from "@/testing/keys/world";
import { testPassword } from "@/testing/members";
import { issueResetLink } from "../auth/reset-links";

/** Two members who are offline, of whom the reader has one grant from the writer. */
async function grantBetween(server) {
  const [writer, reader] = [await server.join("Grant writer"), await server.join("Grant reader")];
  for (const session of [writer, reader]) session.close();
  const party = person(reader.member.id);
  await sendMessage(writer, await openDirect(writer, party), { text: "Hello" });
  const [{ generationId, holderGenerationId, sender }] = await reader.api.keyrings.uncheckedGrants.query({ party });
  return { writer, reader, party, name: { generationId, holderGenerationId, sender } };
}

export default accessCases({
  async setUp({ server, owner }) {
    const { member } = await server.join("Correspondent");
    const party = person(member.id);
    const chat = await openDirect(owner, party);
    await sendMessage(owner, chat, { text: "Hello" });
    const token = tokenIn(await issueResetLink(server.db, server.ctx, member.id));
    (await resetWithNothing(server.connect(), { token, password: testPassword })).session.close();
    return { party, granted: await grantBetween(server), circle: (await owner.keyrings.readers(chat.subject)).keyring };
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
        code: "not_found",
      });
    }),
    "keyrings.chores": unowned("Lists only keyrings that the caller holds"),
    "keyrings.uncheckedGrants": checked(async ({ outsider, granted: { party } }) => {
      expect(await outsider.api.keyrings.uncheckedGrants.query({ party })).toEqual([]);
    }),
    "keyrings.reportGrants": checked(async ({ outsider, granted: { reader, party, name } }) => {
      const faults = [{ ...name, reason: "useless" as const }];
      await outsider.api.keyrings.reportGrants.mutate({
        party,
        through: name,
        faults,
        wrapFor: name.holderGenerationId,
      });
      expect(await saboteurOf(reader).reportFalsely()).toBe(1);
    }),
    "keyrings.badGrants": checked(async ({ outsider, granted: { writer, reader, name } }) => {
      expect(await reader.api.keyrings.badGrants.query()).toMatchObject([{ signer: name.sender }]);
      for (const other of [outsider, writer]) expect(await other.api.keyrings.badGrants.query()).toEqual([]);
    }),
    "keyrings.grantsDue": checked(async ({ outsider, granted: { writer, reader, party } }) => {
      // The writer has used their slot for the reader's present keys.
      await saboteurOf(writer).spoil(directCircle(person(writer.member.id), party));
      await saboteurOf(reader).rotateOwnKeysTo();
      await saboteurOf(reader).reportFalsely();
      expect(await writer.api.keyrings.grantsDue.query({})).toMatchObject([{ party }]);
      expect(await outsider.api.keyrings.grantsDue.query({})).toEqual([]);
    }),
    "keyrings.grant": checked(async ({ server, outsider, granted: { writer, party } }) => {
      const grants = (await writer.api.keyrings.grantsDue.query({})).map(useless);
      const stored = () => server.db.grant.count({ where: { party } });
      await outsider.api.keyrings.grant.mutate({ grants });
      expect(await stored()).toBe(2);
      await writer.api.keyrings.grant.mutate({ grants });
      expect(await stored()).toBe(3);
    }),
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
