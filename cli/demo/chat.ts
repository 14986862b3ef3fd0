import { type ChatRef, openDirect } from "@/client/chat/conversations";
import { changeGroup, createGroup } from "@/client/chat/groups";
import { react, sendMessage } from "@/client/chat/messages";
import { person } from "@/protocol/party";
import type { Demo } from "./members";

type Name = keyof Demo;

/** `answers`: how many lines back the message is that this one replies to. */
type Line = [by: Name, text: string, extras?: { answers?: number; reactions?: [Name, string][] }];

/** Whoever writes has read what came before. */
async function talk(demo: Demo, chat: ChatRef, lines: Line[]): Promise<void> {
  const ids: string[] = [];
  for (const [by, text, { answers, reactions = [] } = {}] of lines) {
    const { id, position } = await sendMessage(demo[by], chat, { text, replyToId: answers ? ids.at(-answers) : null });
    ids.push(id);
    await demo[by].api.chat.markRead.mutate({ conversationId: chat.id, position });
    for (const [name, emoji] of reactions) await react(demo[name], chat, id, emoji);
  }
}

export async function seedChat(demo: Demo): Promise<void> {
  const partyOf = (name: Name) => person(demo[name].member.id);
  const direct = async (one: Name, other: Name, lines: Line[]) =>
    talk(demo, await openDirect(demo[one], partyOf(other)), lines);

  await direct("gardener", "gardener", [["gardener", "Bring back the long ladder. Sow broad beans before the frost."]]);
  await direct("admin", "tutor", [
    ["admin", "Welcome to the time bank! Ask me if anything is unclear."],
    ["tutor", "Thank you. Does an hour of teaching count the same as an hour of digging?"],
    ["admin", "It does. An hour is an hour.", { reactions: [["tutor", "❤️"]] }],
  ]);
  await direct("baker", "gardener", [
    ["baker", "The apple tree is leaning over the fence again. Could you have a look?"],
    ["gardener", "Of course. Would Thursday morning suit you?"],
    ["gardener", "It should take about an hour and a half."],
    ["baker", "Thursday is perfect. There will be fresh bread.", { answers: 2, reactions: [["gardener", "👍"]] }],
  ]);

  const group = await createGroup(demo.gardener, {
    name: "Saturday garden crew",
    description: "We meet at the allotment gate at ten, whatever the weather.",
    parties: [partyOf("baker"), partyOf("admin")],
  });
  await talk(demo, group, [
    ["gardener", "The compost has arrived: two cubic metres, and one wheelbarrow. Who is in on Saturday?"],
    [
      "baker",
      "Me, once the ovens are off. I will bring cinnamon buns.",
      {
        reactions: [
          ["gardener", "❤️"],
          ["admin", "❤️"],
        ],
      },
    ],
    ["admin", "The hall has two more wheelbarrows. I can fetch them on the way.", { answers: 2 }],
  ]);
  await changeGroup(demo.gardener, group, [{ type: "add", holders: [{ party: partyOf("tutor"), role: "holder" }] }]);
  await talk(demo, group, [
    ["tutor", "¡Hola a todos! I have never held a spade, but I learn quickly.", { reactions: [["baker", "😂"]] }],
    ["gardener", "The flat end goes in the ground. You will be fine.", { answers: 1, reactions: [["tutor", "🙏"]] }],
    ["baker", "🌱🌱🌱"],
    ["admin", "Ten o'clock at the gate, then. Remember to note your hours afterwards."],
  ]);

  const committee = await createGroup(demo.admin, {
    name: "Spring fair committee",
    description: "Newcomers read only what is written after they join.",
    parties: [partyOf("baker")],
    rules: { history: false },
  });
  await talk(demo, committee, [["baker", "We need someone for the signs. Shall we ask Tutor?"]]);
  await changeGroup(demo.admin, committee, [{ type: "add", holders: [{ party: partyOf("tutor"), role: "holder" }] }]);
  await talk(demo, committee, [["admin", "Welcome! Could you write the signs in Spanish too?"]]);
}
