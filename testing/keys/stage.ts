/** For tests that alter their own database or the replies, under the real client. */
import { expect } from "vitest";
import { openDirect, readHistory } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { person } from "@/protocol/party";
import { startTestServer } from "../server";
import { lyingServer } from "./lying-server";
import { createWorld } from "./world";

export const partyOf = (session) => person(session.member.id);
export const failsWith = (promise, code) => expect(promise).rejects.toMatchObject({ code });
export const textsIn = async (session, chat) =>
  (await readHistory(session, chat.id)).entries.filter(({ type }) => type === "text");

export async function startStage(environment = {}) {
  const server = await startTestServer(environment);
  const gardener = await server.join("Gardener");
  const tutor = await server.join("Tutor");
  const communityId = gardener.community.id;
  let count = 0;

  /** A member who has had a message from Gardener. */
  async function victim() {
    const name = `Baker ${++count}`;
    const liar = lyingServer(server);
    const baker = await server.join(name, { connection: liar.connection });
    const chat = await openDirect(gardener, partyOf(baker));
    const { id } = await sendMessage(gardener, chat, { text: "Is there bread?" });
    return { name, liar, baker, chat, messageId: id };
  }

  /** Signs as these members would if they were in league with the server. */
  async function forgery(...sessions) {
    const world = createWorld(communityId);
    const keyrings = [];
    for (const session of sessions) {
      const { keyring, secret } = await session.keyrings.own();
      keyrings.push(world.keep(keyring, [], secret));
    }
    return { world, keyrings };
  }

  return { server, gardener, tutor, communityId, victim, forgery };
}
