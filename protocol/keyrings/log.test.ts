import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createWorld, holder, keysOf } from "@/testing/keys/world";
import { concat, fromBase64, utf8 } from "../bytes";
import { randomSecret } from "../crypto/secret";
import { AppError } from "../errors";
import { fixedCircle, managedCircle, memberIdOf, subjectSchema, team } from "../party";
import { parseEntry } from "./entry";
import { unwrappingKeyOf } from "./generation";
import { grantsOwed, makeGrant, openGrant } from "./grant";
import { holderAt, holdersOf } from "./keyring";
import { defaultRules, extendLog } from "./log";

const SEED = 20_261_221;
const world = createWorld();
const [gardener, baker, tutor, stranger] = await Promise.all([1, 2, 3, 4].map(() => world.person()));
const refused = (promise) => expect(promise).rejects.toMatchObject({ code: "verification_failed" });
const newGroup = (rules = {}) =>
  world.create(
    managedCircle("group", crypto.randomUUID()),
    [holder(gardener, "owner"), holder(baker, "manager"), holder(tutor)],
    {
      by: gardener,
      rules: { ...defaultRules, ...rules },
    },
  );
const verify = (entries, communityId = world.communityId) =>
  extendLog(
    null,
    entries.map((bytes) => parseEntry(communityId, bytes)),
    world.locate,
  );

describe("a person's log", () => {
  test("grows only by its own newest key", async () => {
    const first = await world.person();
    const second = await world.rotatePerson(first);
    expect(second.generations.map(({ number }) => number)).toEqual([0, 1]);
    await refused(world.append(second, { type: "custody", custody: "assisted" }, { by: first }));
    await refused(world.append(second, { type: "rotate" }, { by: stranger }));
    await refused(world.append(second, { type: "add", holders: [holder(stranger)] }, { by: second }));
    expect((await world.append(second, { type: "custody", custody: "assisted" }, { by: second })).custody).toBe(
      "assisted",
    );
  });

  test("means nothing in another community", async () => {
    await refused(verify(world.entriesOf(baker).map(fromBase64), crypto.randomUUID()));
  });
});

describe("a fixed circle", () => {
  const subject = fixedCircle("direct", gardener.subject, baker.subject);
  const pair = [holder(gardener), holder(baker)];

  test("has exactly the holders in its subject, and is made by one of them", async () => {
    expect(holdersOf(await world.create(subject, pair, { by: baker }))).toHaveLength(2);
    await refused(world.create(subject, [...pair, holder(stranger)], { by: baker }));
    await refused(world.create(subject, [holder(baker), holder(stranger)], { by: baker }));
    await refused(world.create(subject, [holder(baker)], { by: baker }));
    await refused(world.create(subject, [holder(gardener), holder(baker, "manager")], { by: baker }));
    await refused(world.create(subject, pair, { by: stranger }));
  });

  test("never gains or loses one", async () => {
    const circle = await world.create(subject, pair, { by: baker });
    await refused(world.append(circle, { type: "add", holders: [holder(stranger)] }, { by: baker }));
    await refused(world.append(circle, { type: "remove", party: baker.subject }, { by: baker }));
    await refused(world.append(circle, { type: "role", party: baker.subject, role: "manager" }, { by: baker }));
  });

  test("takes back a suspended holder's own keys, but not keys from a reset", async () => {
    const circle = await world.create(subject, pair, { by: baker });
    const suspended = await world.append(circle, { type: "suspend", party: gardener.subject }, { by: baker });
    const reset = await world.person(memberIdOf(gardener.subject), { replaces: gardener.id });
    const admit = (keyring) =>
      world.append(suspended, { type: "admit", party: gardener.subject, keys: keysOf(keyring) }, { by: baker });
    await refused(admit(reset));
    await refused(world.append(circle, { type: "rotate" }, { by: reset }));
    await refused(world.append(suspended, { type: "rotate" }, { by: gardener }));
    expect(holderAt(await admit(gardener), gardener.subject).generation).toBe(gardener.id);
  });

  test("has one spelling", () => {
    const [first, second] = [gardener.subject, baker.subject].sort();
    expect(subjectSchema.safeParse(`fixed:direct:${first},${second}`).success).toBe(true);
    expect(subjectSchema.safeParse(`fixed:direct:${second},${first}`).success).toBe(false);
    expect(subjectSchema.safeParse(`fixed:direct:${first},${first}`).success).toBe(false);
  });
});

describe("a managed circle", async () => {
  const group = await newGroup();

  test.each([
    ["a holder adding", { type: "add", holders: [holder(stranger)] }, tutor],
    ["a holder removing another", { type: "remove", party: baker.subject }, tutor],
    ["a holder promoting themselves", { type: "role", party: tutor.subject, role: "manager" }, tutor],
    ["a holder changing the rules", { type: "rules", rules: defaultRules }, tutor],
    ["a manager removing the owner", { type: "remove", party: gardener.subject }, baker],
    ["a manager taking ownership", { type: "role", party: baker.subject, role: "owner" }, baker],
    ["a second owner", { type: "add", holders: [holder(stranger, "owner")] }, gardener],
    ["a holder added twice", { type: "add", holders: [holder(tutor)] }, gardener],
    ["an outsider rotating", { type: "rotate" }, stranger],
    ["admitting someone who has keys", { type: "admit", party: tutor.subject, keys: keysOf(stranger) }, gardener],
  ])("refuses %s", (_, action, by) => refused(world.append(group, action, { by })));

  test("lets anyone leave, and must then be rotated by someone who stays", async () => {
    const left = await world.append(group, { type: "remove", party: tutor.subject }, { by: tutor });
    expect(left.needsRotation).toBe(true);
    await refused(world.append(left, { type: "rotate" }, { by: tutor }));
    const rotated = await world.append(left, { type: "rotate" }, { by: baker });
    expect(rotated.needsRotation).toBe(false);
    expect(grantsOwed(rotated, 1).map(({ party }) => party)).toEqual([gardener.subject, baker.subject]);
  });

  test("hands over ownership in one entry", async () => {
    const handed = await world.append(group, { type: "role", party: tutor.subject, role: "owner" }, { by: gardener });
    expect(holdersOf(handed).map(({ role }) => role)).toEqual(["manager", "manager", "owner"]);
  });

  test("where all may add, lets a holder add holders but no manager", async () => {
    const open = await newGroup({ add: "all" });
    await refused(world.append(open, { type: "add", holders: [holder(stranger, "manager")] }, { by: tutor }));
    expect(
      holdersOf(await world.append(open, { type: "add", holders: [holder(stranger)] }, { by: tutor })),
    ).toHaveLength(4);
  });

  test.each([
    [true, [0, 1, 2]],
    [false, [2]],
  ])("with history %s owes a newcomer generations %j", async (history, numbers) => {
    let keyring = await world.append(await newGroup({ history }), { type: "rotate" }, { by: tutor });
    keyring = await world.append(keyring, { type: "add", holders: [holder(stranger)] }, { by: baker });
    expect(keyring.needsRotation).toBe(!history);
    keyring = await world.append(keyring, { type: "rotate" }, { by: baker });
    const owed = grantsOwed(keyring, 2).filter(({ party }) => party === stranger.subject);
    expect(owed.map(({ generationId }) => generationId)).toEqual(
      numbers.map((number) => keyring.generations[number].id),
    );
  });

  test("refuses a stolen key once the log names a newer one", async () => {
    const stolen = await world.person();
    const renewed = await world.rotatePerson(stolen);
    let keyring = await world.create(managedCircle("group", crypto.randomUUID()), [holder(stolen, "owner")], {
      by: stolen,
    });
    keyring = await world.append(
      keyring,
      { type: "rotate", moved: [{ party: stolen.subject, generation: renewed.head.hash }] },
      { by: renewed },
    );
    await refused(world.append(keyring, { type: "rotate" }, { by: stolen }));
  });
});

describe("a team", () => {
  const newTeam = (by) => world.create(team(crypto.randomUUID()), [holder(gardener, "manager"), holder(baker)], { by });

  test("made by an outsider is stale from the start", async () => {
    expect([(await newTeam(stranger)).needsRotation, (await newTeam(gardener)).needsRotation]).toEqual([true, false]);
  });

  test("speaks in a circle through its holders, and not through one it has removed", async () => {
    const before = await newTeam(gardener);
    let circle = await world.create(
      fixedCircle("pair", before.subject, tutor.subject),
      [holder(before), holder(tutor)],
      { by: baker, via: before },
    );
    await refused(world.append(circle, { type: "rotate" }, { by: stranger, via: before }));

    let after = await world.append(before, { type: "remove", party: baker.subject }, { by: gardener });
    after = await world.append(after, { type: "rotate" }, { by: gardener });
    circle = await world.append(
      circle,
      { type: "rotate", moved: [{ party: after.subject, generation: after.head.hash }] },
      { by: tutor },
    );
    await refused(world.append(circle, { type: "rotate" }, { by: baker, via: before }));
    await refused(world.append(circle, { type: "rotate" }, { by: baker, via: after }));
  });

  test("holds persons only", async () => {
    await refused(
      world.append(
        await newTeam(gardener),
        { type: "add", holders: [holder(await newTeam(gardener))] },
        { by: gardener },
      ),
    );
  });
});

describe("any log", async () => {
  let group = await world.append(await newGroup(), { type: "remove", party: tutor.subject }, { by: baker });
  group = await world.append(group, { type: "rotate" }, { by: baker });
  const entries = world.entriesOf(group).map(fromBase64);

  test("verifies whole, and not with an entry missing or out of order", async () => {
    expect((await verify(entries)).head.hash).toBe(group.head.hash);
    for (const order of [
      [0, 2],
      [0, 2, 1],
      [1, 2],
      [0, 0],
    ])
      await refused(verify(order.map((index) => entries[index])));
  });

  test("fails with any byte changed, and only with its own error", async () => {
    const change = fc.record({ index: fc.nat(2), offset: fc.nat(), mask: fc.integer({ min: 1, max: 255 }) });
    const property = fc.asyncProperty(change, async ({ index, offset, mask }) => {
      const altered = entries.map((bytes) => bytes.slice());
      altered[index][offset % altered[index].length] ^= mask;
      await expect(async () => verify(altered)).rejects.toBeInstanceOf(AppError);
    });
    await fc.assert(property, { seed: SEED, numRuns: 400 });
  });

  test("throws only its own error for arbitrary bytes and arbitrary JSON", () => {
    const framed = fc.json().map((json) => concat(Uint8Array.of(1), utf8(json), new Uint8Array(64)));
    const property = fc.property(fc.oneof(fc.uint8Array({ maxLength: 300 }), framed), (bytes) => {
      expect(() => parseEntry(world.communityId, bytes)).toThrow(AppError);
    });
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });
});

describe("a grant", async () => {
  const group = await newGroup();
  const grant = (await world.grants(group)).find(({ party }) => party === baker.subject);
  const open = async (candidate, { as = baker, keyringId = group.id } = {}) =>
    openGrant(
      world.communityId,
      keyringId,
      group.head.generation,
      candidate,
      await unwrappingKeyOf(world.secretOf(as)),
    );

  test("opens for its holder alone, at its own address", async () => {
    expect(await open(grant)).toEqual(world.secretOf(group));
    await refused(open(grant, { as: tutor }));
    await refused(open(grant, { keyringId: baker.id }));
    await refused(open({ ...grant, party: tutor.subject }));
  });

  test("is refused if it wraps a secret that the log does not commit to", async () => {
    await refused(
      open(await makeGrant(world.communityId, group.id, grant, baker.head.generation.wrappingKey, randomSecret())),
    );
  });
});
