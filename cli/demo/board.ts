import { createPrivatePost, loadPrivatePost, replyToPrivatePost } from "@/client/board/private-posts";
import type { PostDraft } from "@/protocol/board/post";
import { DAY_MS, fromNow } from "@/protocol/durations";
import type { Demo } from "./members";

type DemoPost = Omit<PostDraft, "id" | "endsOn"> & { by: keyof Demo; days?: number };

const posts: DemoPost[] = [
  {
    by: "tutor",
    type: "offer",
    category: "learning",
    title: "Spanish conversation, any level",
    content: "An hour over coffee, at the library or your kitchen table. Beginners are very welcome.",
  },
  {
    by: "gardener",
    type: "offer",
    category: "garden",
    title: "Pruning for fruit trees and roses",
    content: "I bring the tools and a ladder, and show you how, so that next year you can do it yourself.",
  },
  {
    by: "baker",
    type: "request",
    category: "transport",
    title: "A lift to the mill for two sacks of flour",
    content: "About an hour there and back, on any weekday morning. There is a warm loaf in it as well.",
    days: 14,
  },
  {
    by: "gardener",
    type: "request",
    category: "technology",
    title: "Help moving photos to a new phone",
    content: "Six years of allotment pictures, and I would hate to lose them.",
  },
  {
    by: "baker",
    type: "offer",
    category: "food",
    title: "Sourdough from scratch",
    content: "Two hours in my kitchen. You go home with a starter and your first loaf.",
  },
  {
    by: "admin",
    type: "announcement",
    category: "community",
    title: "Repair café and shared lunch",
    content:
      "In the community hall. Bring something broken and something to eat. Helpers earn hours from the community account.",
    days: 21,
  },
];

export async function seedBoard(demo: Demo): Promise<void> {
  for (const { by, days, ...post } of posts) {
    const endsOn = days
      ? fromNow(days * DAY_MS)
          .toISOString()
          .slice(0, "YYYY-MM-DD".length)
      : null;
    await demo[by].api.board.create.mutate({ ...post, id: crypto.randomUUID(), endsOn });
  }

  const concern = await createPrivatePost(demo.gardener, {
    title: "The shared ladder has a cracked rung",
    text: "The third rung gave way a little while I was on it. Nobody was hurt, but it should not be lent out again.",
  });
  await replyToPrivatePost(
    demo.admin,
    concern,
    "Thank you for telling us. It is out of the shed and marked as broken.",
  );
  const { moderatorNote } = await loadPrivatePost(demo.admin, concern.id);
  await moderatorNote.save("Check the other borrowed tools before the repair café.");
}
