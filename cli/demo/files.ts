import { openDirect } from "@/client/chat/conversations";
import { sendMessage } from "@/client/chat/messages";
import { saveDocument, shareDocument } from "@/client/files/documents";
import { uploadFile } from "@/client/files/upload";
import type { Session } from "@/client/session";
import { toBase64 } from "@/protocol/bytes";
import { person } from "@/protocol/party";
import { drawGardenPlan } from "./garden-plan";
import type { Demo } from "./members";

async function keep(owner: Session, name: string, lines: string[], readers: Session[]): Promise<void> {
  const type = name.endsWith(".csv") ? "text/csv" : "text/plain";
  const file = await uploadFile(owner, new File([`${lines.join("\n")}\n`], name, { type }));
  await saveDocument(owner, file);
  for (const reader of readers) await shareDocument(owner, file.id, person(reader.member.id));
}

/** The picture is small enough to be its own thumbnail. */
async function sendGardenPlan(from: Session, to: Session): Promise<void> {
  const { png, width, height } = drawGardenPlan();
  const type = "image/png";
  const file = await uploadFile(from, new File([png], "Garden plan.png", { type }));
  await sendMessage(from, await openDirect(from, person(to.member.id)), {
    text: "Here are the beds. The empty one is yours, if you would like it.",
    attachments: [{ ...file, thumbnail: { type, width, height, data: toBase64(png) } }],
  });
}

export async function seedFiles({ admin, gardener, baker, tutor }: Demo): Promise<void> {
  const welcome = [
    "An hour of anyone's time is worth an hour of anyone else's.",
    "Agree the hours first, and pay afterwards.",
  ];
  const sowing = [
    "Month,Sow,Harvest",
    "March,Broad beans,Leeks",
    "May,Courgettes,Radishes",
    "September,Garlic,Tomatoes",
  ];
  const loaf = [
    "500 g flour, 350 g water, 100 g starter, 10 g salt.",
    "Fold four times, rest overnight, bake at 240 °C.",
  ];
  const lessons = ["Week 1: greetings and numbers.", "Week 2: at the market."];
  await keep(admin, "How our time bank works.txt", welcome, [gardener, baker, tutor]);
  await keep(gardener, "Sowing calendar.csv", sowing, [baker]);
  await keep(baker, "Sourdough loaf.txt", loaf, []);
  await keep(tutor, "Spanish lesson plan.txt", lessons, [gardener]);
  await sendGardenPlan(gardener, tutor);
}
