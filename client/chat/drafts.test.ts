import { expect, test } from "vitest";
import { draftsOf } from "./drafts";

const newDrafts = () => draftsOf({ store: { keys: async () => [], set: async () => {}, delete: async () => {} } });

test("a message that is taken back follows what was typed since, and replies to what it did", async () => {
  const drafts = newDrafts();
  await drafts.change("chat", { text: "Typed since", replyToId: "later" });
  await drafts.putBack("chat", { text: "Refused", replyToId: "earlier" });
  expect(drafts.get().chat).toEqual({ text: "Typed since\nRefused", replyToId: "earlier" });
});

test("one that replied to nothing leaves the draft's reply as it is", async () => {
  const drafts = newDrafts();
  await drafts.change("chat", { replyToId: "later" });
  await drafts.putBack("chat", { text: "Refused" });
  expect(drafts.get().chat).toEqual({ text: "Refused", replyToId: "later" });
});
