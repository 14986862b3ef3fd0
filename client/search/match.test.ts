import { expect, test } from "vitest";
import { messageBody, reactionBody } from "@/protocol/chat/kinds";
import { wordsOf } from "@/protocol/search-text";
import { excerptOf, mayHoldWords, textsIn } from "./match";

const marked = (text: string, query: string) =>
  excerptOf(text, wordsOf(query))
    .map(({ text, found }) => (found ? `[${text}]` : text))
    .join("");

test.each([
  ["Crème Brûlée", "BRULEE creme", "[Crème] [Brûlée]"],
  ["cafe\u0301 noir", "café", "[cafe\u0301] noir"],
  ["🌱 oﬃce of", "of", "🌱 [oﬃ]ce [of]"],
  ["a.b a*b", "a*b", "a.b [a*b]"],
  ["İzmir", "izm", "[İzm]ir"],
  ["Fußball in Łódź", "lodz fussball", "[Fußball] in [Łódź]"],
  ["at O’Neill’s or O´Neill´s Yard", "o'neill's", "at [O’Neill’s] or [O´Neill´s] Yard"],
])("in %j, %j is marked where it stands", (text, query, expected) => {
  expect(marked(text, query)).toBe(expected);
});

test("a long text is cut round its first hit", () => {
  expect(marked(`${"a".repeat(500)}hit${"b".repeat(500)}`, "hit")).toMatch(/^…a{40}\[hit\]b{157}…$/);
  expect(marked(`${"seventeen ".repeat(9)}a hit`, "hit")).toBe("…seventeen seventeen seventeen a [hit]");
});

test("names count as words at any depth, and keys do not", () => {
  const content = {
    text: "hello",
    attachments: [{ name: "a.png", key: "k", digests: ["d"], thumbnail: { data: "t" } }],
  };
  expect(textsIn(content)).toEqual(["hello", "a.png"]);
  expect([messageBody, reactionBody].map(mayHoldWords)).toEqual([true, false]);
});
