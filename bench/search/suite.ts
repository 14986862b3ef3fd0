/** Searches 10,000 messages on a device that has just signed in. */
import { openDirect } from "@/client/chat/conversations";
import { person } from "@/protocol/party";
import { fillHistory } from "@/testing/chat-history";
import { median } from "../measure";
import { onStage, signedIn, type Stage } from "../stage";

const CORRESPONDENTS = ["Gardener", "Tutor", "Treasurer", "Driver"];
const MESSAGES_EACH = 2500;
const HIT_EVERY = 50;
const ROUNDS = 3;
const FILLER = "Thank you for the help on Saturday, the shed is standing and the door closes at last. ";

async function loadMessages({ server }: Stage): Promise<void> {
  const reader = await server.join("Baker");
  for (const name of CORRESPONDENTS) {
    const writer = await server.join(name);
    const chat = await openDirect(writer, person(reader.member.id));
    await fillHistory(
      server,
      writer,
      chat,
      MESSAGES_EACH,
      (number) => FILLER + (number % HIT_EVERY === 0 ? "Jalapeño" : number),
    );
  }
  await server.query("ANALYZE");
}

/** From pressing the link to the page, with the query typed as soon as there is a box. */
async function searchOnce(stage: Stage) {
  const page = await signedIn(stage, "Baker");
  const link = page.getByRole("link", { name: "Search" }).first();
  await link.waitFor();
  const expected = `${(CORRESPONDENTS.length * MESSAGES_EACH) / HIT_EVERY} results`;
  const times = await link.evaluate(
    (anchor: HTMLElement, total) =>
      new Promise<{ firstHits: number; all: number }>((resolve, reject) => {
        setTimeout(() => reject(new Error(`Never saw "${total}": ${document.body.innerText.slice(0, 500)}`)), 60_000);
        const start = performance.now();
        let firstHits = 0;
        new MutationObserver(() => {
          const box = document.querySelector<HTMLInputElement>("main input[type=search]");
          if (location.pathname === "/search" && box?.value === "") {
            box.focus();
            document.execCommand("insertText", false, "jalapeno");
          }
          if (document.querySelector("main mark")) firstHits ||= performance.now() - start;
          if ([...document.querySelectorAll("main [role=status]")].some(({ textContent }) => textContent === total)) {
            resolve({ firstHits, all: performance.now() - start });
          }
        }).observe(document.body, { subtree: true, childList: true, characterData: true });
        anchor.click();
      }),
    expected,
  );
  await page.context().close();
  return times;
}

export function measureSearch() {
  return onStage(async (stage) => {
    await loadMessages(stage);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) rounds.push(await searchOnce(stage));
    const [firstHits, all] = [rounds.map((times) => times.firstHits), rounds.map((times) => times.all)];
    return { search10000Ms: { firstHits: median(firstHits), all: median(all) } };
  });
}
