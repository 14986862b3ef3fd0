/** Random lives of keys on the real client and server. */
import fc from "fast-check";
import { expect, onTestFinished } from "vitest";
import { messageBody } from "@/protocol/chat/kinds";
import { paymentDescription } from "@/protocol/ledger/kinds";
import { limits } from "@/protocol/limits";
import { saboteurOf } from "../keys/saboteur";
import { startTestServer } from "../server";
import { isOwed } from "./model";
import { stepsFor } from "./steps";
import { copyDatabase } from "./thief";

function seededChoices(stepCount, seed) {
  const draws = fc.sample(fc.noBias(fc.nat(999_999)), { seed, numRuns: stepCount * 40 });
  const draw = () => draws.pop() / 1_000_000;
  return { pick: (items) => items[Math.floor(draw() * items.length)], chance: (odds) => draw() < odds };
}

async function readEverything(session) {
  const texts = new Map();
  for (const field of [messageBody, paymentDescription]) {
    let cursor = null;
    do {
      const page = await session.api.sealed.list.query({
        kind: field.kind,
        field: field.name,
        cursor,
        limit: limits.largestPageSize,
      });
      await session.keyrings.absorb(page.keys);
      for (const record of page.records) {
        const opened = await session.sealing.open(field, record, record.envelope);
        expect.soft(opened.reason, `${session.member.name} and ${JSON.stringify(record.facts)}`).not.toBe("failed");
        if (opened.ok) texts.set(record.id, opened.content.text);
      }
      cursor = page.nextCursor;
    } while (cursor);
  }
  return texts;
}

/** Passes if after so many steps every honest member can write in each of their circles, and exactly the entitled open each field. */
export async function simulate(stepCount, seed) {
  const server = await startTestServer();
  const state = {
    server,
    ...seededChoices(stepCount, seed),
    actors: [],
    saboteurs: [],
    spaces: [],
    records: [],
    damage: { isMended: true },
  };
  onTestFinished(() => {
    for (const { session } of state.actors) session?.close();
    return server.close();
  });
  await server.configure({ floorMinutes: -stepCount, ceilingMinutes: stepCount + 1000 });
  const { steps, deck, mend, writeEverywhere } = stepsFor(state);
  for (let founders = 0; founders < 4; founders++) await steps.signUp();
  for (const name of ["Saboteur 0", "Saboteur 1"]) {
    const script = saboteurOf(await server.join(name));
    state.saboteurs.push({ name, id: script.session.member.id, party: script.party, script, everIn: new Set() });
  }

  const taken = {};
  for (let done = 0; done < stepCount;) {
    const name = state.pick(deck);
    const outcome = await steps[name]().catch((cause) => Promise.reject(new Error(`Step ${done}, ${name}`, { cause })));
    if (outcome === false) continue;
    taken[name] = (taken[name] ?? 0) + 1;
    if (++done % 500 === 0) process.stderr.write(`${done} steps in ${Math.round(process.uptime())} s\n`);
  }

  await writeEverywhere();
  await mend();

  const openableWith = await copyDatabase(server);
  const checked = { opened: 0, shutOut: 0 };
  for (const actor of state.actors.filter(({ session }) => session)) {
    const texts = await readEverything(await server.signIn(actor.name));
    const stolen = await openableWith(actor.everHeld);
    for (const record of state.records) {
      const label = `${actor.name} and ${record.text} (${record.space?.kind ?? "pair"})`;
      if (isOwed(record, actor)) {
        expect.soft([texts.get(record.id), stolen.has(record.id)], label).toEqual([record.text, true]);
        checked.opened++;
      } else if (!record.allowed.has(actor)) {
        expect.soft([texts.has(record.id), stolen.has(record.id)], label).toEqual([false, false]);
        checked.shutOut++;
      }
    }
  }
  for (const saboteur of state.saboteurs) {
    const stolen = await openableWith(new Map(Object.entries(saboteur.script.session.vault.content.secrets)));
    const notTheirs = state.records.filter(
      ({ allowed, space }) => !allowed.has(saboteur) && !saboteur.everIn.has(space),
    );
    expect(
      notTheirs.filter(({ id }) => stolen.has(id)).map(({ text }) => text),
      saboteur.name,
    ).toEqual([]);
  }
  const badGrants = await server.db.grantFault.count();
  console.info(
    JSON.stringify({ members: state.actors.length, fields: state.records.length, ...checked, badGrants, taken }),
  );
  expect(Math.min(checked.opened, checked.shutOut)).toBeGreaterThan(0);
}
