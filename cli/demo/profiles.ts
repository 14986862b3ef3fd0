import { loadProfileNote } from "@/client/profiles/note";
import type { Demo } from "./members";

export async function seedProfiles({ admin, gardener, baker, tutor }: Demo): Promise<void> {
  const profiles = [
    { session: admin, about: "I look after the time bank. Ask me anything.", skills: "Organising, bookkeeping" },
    {
      session: gardener,
      about: "Usually on the allotments, with more courgettes than I can eat.",
      skills: "Pruning, composting, bicycle repair",
    },
    {
      session: baker,
      about: "Up early, and happiest with flour on my hands.",
      skills: "Sourdough, pâtisserie, cooking for a crowd",
    },
    { session: tutor, about: "A retired teacher who misses the classroom.", skills: "Spanish, maths, proofreading" },
  ];
  for (const { session, ...profile } of profiles) {
    await session.api.profiles.save.mutate({ name: session.member.name, ...profile });
  }

  await baker.api.profiles.saveContact.mutate({
    phone: "020 7946 0123",
    address: "",
    showEmail: true,
    showPhone: true,
    showAddress: false,
  });
  const note = await loadProfileNote(gardener, gardener.member.id);
  await note.save("I am hard of hearing, so please write rather than phone.");
}
