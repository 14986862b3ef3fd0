/**
 * Envelopes, log entries, grants, vaults and file streams. Each is damaged from outside, which must be noticed, and is
 * also filled with nonsense by someone who has the keys, so that signatures and tags hold and the parser behind is reached.
 */
import assert from "node:assert/strict";
import * as z from "zod";
import { decryptVault, encryptVault } from "@/protocol/auth/account-key";
import { closeBox } from "@/protocol/auth/box";
import { concat, fromBase64, parseJson, sameBytes, toBase64, utf8 } from "@/protocol/bytes";
import { CHUNK_BYTES, HEADER_BYTES, TAG_BYTES } from "@/protocol/crypto/cobblestone";
import { digestOf } from "@/protocol/crypto/file-part";
import { decryptFile, encryptFile } from "@/protocol/crypto/file-stream";
import { labelled } from "@/protocol/crypto/hash";
import { randomSecret } from "@/protocol/crypto/secret";
import { sign } from "@/protocol/crypto/signing";
import { isAppError } from "@/protocol/errors";
import { PART_BYTES } from "@/protocol/files/parts";
import { storedFileSchema } from "@/protocol/files/stored-file";
import { parseEntry } from "@/protocol/keyrings/entry";
import { signingKeyOf, unwrappingKeyOf } from "@/protocol/keyrings/generation";
import { grantSchema, grantsOwed, makeGrant, openGrant } from "@/protocol/keyrings/grant";
import { holdersOf } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { limits } from "@/protocol/limits";
import { fixedCircle, managedCircle, team as teamParty } from "@/protocol/party";
import { encodePlain, parseEnvelope } from "@/protocol/sealed/envelope";
import { sealedFields } from "@/protocol/sealed/registry";
import { mergeTrust } from "@/protocol/vault";
import { unlessRefused } from "@/server/platform/system/errors";
import { createWorld, holder, keysOf } from "../keys/world";
import type { Dice } from "./dice";
import { mutateBytes, mutateJson } from "./mutate";

const idOf = (number: number) => `00000000-0000-4000-8000-${String(number).padStart(12, "0")}`;
const communityId = idOf(0);

/** Four people, of whom the last holds nothing; a team; a fixed circle; and a managed one that the team holds. */
async function populate() {
  const world = createWorld(communityId);
  const people = [];
  for (const number of [1, 2, 3, 4]) people.push(await world.person(idOf(number)));
  const [by, second, third] = people;
  const team = await world.create(teamParty(idOf(5)), [holder(by, "manager"), holder(third)], { by });
  const pair = await world.create(
    fixedCircle("direct", by.subject, second.subject),
    [by, second].map((one) => holder(one)),
    { by },
  );
  const holders = [holder(by, "owner"), holder(second), holder(team)];
  const group = await world.create(managedCircle("group", idOf(6)), holders, { by });
  people.push(await world.rotatePerson(second));
  return { world, people, team, pair, group };
}

function describedFile(dice: Dice) {
  const hash = toBase64(dice.bytes(32));
  return { id: idOf(7), name: "plan.png", type: "image/png", sizeBytes: 9, key: hash, digests: [hash] };
}

/** Has the keys of every field's content, so that each field accepts it. */
function anyContent(dice: Dice) {
  const attachments = [{ ...describedFile(dice), thumbnail: { type: "image/png", width: 1, height: 1, data: "AA" } }];
  const report = {
    text: "Quoted",
    authorId: idOf(1),
    sentAt: "2026-01-01T00:00:00Z",
    attachments,
    leftOut: attachments,
  };
  return { ...describedFile(dice), text: "Text", title: "Title", emoji: "🌱", reference: "14", attachments, report };
}

export async function envelope() {
  const { world, people, team, pair, group } = await populate();
  const record = { id: idOf(8), facts: {} };
  return async (dice: Dice) => {
    const field = { ...dice.pick(sealedFields()), circle: () => group.subject, writer: undefined };
    const lax = { ...field, content: z.unknown(), maxBytes: Infinity };
    const hostile = mutateJson(dice, anyContent(dice), limits.envelopeBytes);
    const seal = async (content, circle, signer) => fromBase64(await world.seal(lax, record, content, circle, signer));
    async function open(bytes) {
      const parsed = parseEnvelope(bytes);
      return parsed.mode === "plain"
        ? parseJson(parsed.content, field.content)
        : world.open(field, record, toBase64(bytes));
    }
    await dice.either(
      () => open(encodePlain(dice.below(2 ** 32), hostile)),
      async () => {
        const content = dice.oneIn(2) ? anyContent(dice) : shallowly(hostile);
        const signer = { by: dice.pick(people), via: dice.pick([undefined, undefined, team, pair, people[0]]) };
        const mode = dice.pick(["sealed", "sealedLater"]);
        await open(await seal(content, dice.pick([group, group, group, pair, team, people[0]]), { ...signer, mode }));
        assert.notEqual(signer.by, people[3], "Someone who holds nothing wrote in a circle");
      },
      async () => {
        const sound = await seal(anyContent(dice), group, { by: people[0], via: dice.pick([undefined, team]) });
        const bytes = mutateBytes(dice, sound, [1, 2, 6, 38, 70, 71, 103, 127, 159, sound.length - 64]);
        await open(bytes);
        assert(bytes[1] === 0 || sameBytes(bytes, sound), "An altered envelope opened");
      },
    );
  };
}

/** What `JSON.stringify` can write again: it runs out of stack on deep nesting. */
const shallowly = (json) =>
  (json.length < 4000 && unlessRefused(() => parseJson(json, z.unknown()))) || "x".repeat(json.length);

export async function logEntry() {
  const { world, people, team, pair, group } = await populate();
  const parties = [...people, team];

  function anyAction(dice: Dice, keyring) {
    const other = dice.pick(parties);
    const party = other.subject;
    const role = () => dice.pick(["owner", "manager", "holder", "holder"]);
    const holders = dice.some(3, () => ({
      ...holder(dice.pick(parties), role()),
      ...(dice.oneIn(4) && { keys: null }),
    }));
    const who = () => dice.pick(["all", "managers"]);
    const rules = { send: who(), add: who(), edit: who(), history: dice.oneIn(2) };
    const like = dice.oneIn(5) ? dice.pick([...parties, group]) : (keyring ?? dice.pick([other, group, pair]));
    const { commitment, wrappingKey, verifyingKey } = like.head.generation;
    const generation = { commitment, wrappingKey, verifyingKey };
    const create = { type: "create", subject: like.subject, replaces: null, generation, holders };
    if (!keyring) return { ...create, ...(dice.oneIn(4) && { rules }) };
    return dice.pick([
      create,
      { type: "rotate", generation, moved: dice.some(1, () => ({ party, generation: other.head.generation.id })) },
      { type: "add", holders },
      { type: "remove", party },
      { type: "role", party, role: role() },
      { type: "rules", rules },
      { type: "suspend", party },
      { type: "admit", party, keys: keysOf(dice.oneIn(4) ? dice.pick(parties) : other) },
      { type: "custody", custody: "assisted" },
    ]);
  }

  async function step(dice: Dice, keyring) {
    const by = dice.oneIn(2) ? people[0] : dice.pick(people);
    const body = {
      previous: keyring?.head.hash ?? null,
      signer: dice.oneIn(10) ? dice.pick([null, team.id, group.id]) : by.head.generation.id,
      via: dice.oneIn(4) ? dice.pick([team, team, group, by]).head.hash : null,
      action: anyAction(dice, keyring),
    };
    const json = dice.oneIn(3) ? mutateJson(dice, body, limits.entryBytes) : utf8(JSON.stringify(body));
    const unsigned = concat(Uint8Array.of(1), json);
    const key = await signingKeyOf(world.secretOf(by));
    const sound = concat(unsigned, await sign(key, labelled("entry-signature", communityId, unsigned)));
    const bytes = dice.oneIn(6) ? mutateBytes(dice, sound, [1, unsigned.length]) : sound;
    const extended = await extendLog(keyring, [parseEntry(communityId, bytes)], world.locate);
    assert(sameBytes(bytes, sound), "An altered entry verified");
    assert(holdersOf(extended).filter(({ role }) => role === "owner").length <= 1, "A keyring has two owners");
    grantsOwed(extended, 0);
    return extended;
  }

  // Each entry that is accepted is built upon, so a case also reaches states that no client would make.
  return async (dice: Dice) => {
    let keyring = dice.pick([null, people[0], team, pair, group, group]);
    for (let count = 0; count < 8; count++) {
      keyring = await step(dice, keyring).catch((error) => (isAppError(error) ? keyring : Promise.reject(error)));
    }
    await step(dice, keyring);
  };
}

export async function grant() {
  const { world, people, group } = await populate();
  const sound = (await world.grants(group)).find(({ party }) => party === people[0].subject);
  const key = await unwrappingKeyOf(world.secretOf(people[0]));
  const { wrappingKey } = people[0].head.generation;
  const changed = (dice: Dice, text: string, edges) => toBase64(mutateBytes(dice, fromBase64(text), edges));
  const wrap = (publicKey, secret) => makeGrant(communityId, group.id, sound, publicKey, secret);
  return async (dice: Dice) => {
    const given = await dice.either(
      async () => ({ ...sound, wrapped: changed(dice, sound.wrapped, [1, 1089, 1121, 1153]) }),
      async () => parseJson(mutateJson(dice, sound, limits.requestBodyBytes), grantSchema),
      () => wrap(wrappingKey, dice.bytes(dice.pick([0, 31, 32, 33]))),
      () => wrap(changed(dice, wrappingKey, [1152, 1184]), world.secretOf(group)),
      async () => sound,
    );
    const secret = await openGrant(communityId, group.id, group.head.generation, given, key);
    assert(sameBytes(secret, world.secretOf(group)), "A grant gave a secret that the log does not commit to");
  };
}

export async function vault() {
  const owner = { communityId, memberId: idOf(1) };
  const accountKey = randomSecret();
  const boxKey = { purpose: "vault" as const, material: accountKey, communityId, bound: [owner.memberId] };
  const hash = toBase64(randomSecret());
  const pins = { [teamParty(idOf(5))]: { keyring: hash, verified: true, revision: 1, skipped: [hash] } };
  const trust = { restores: 0, pins, heads: { [hash]: { position: 2, hash } } };
  const content = { version: 1 as const, keyringId: hash, secrets: { [hash]: hash }, trust };
  const sound = await encryptVault(owner, accountKey, content);
  const open = (box: string) => decryptVault(owner, accountKey, box);
  return (dice: Dice) =>
    dice.either(
      async () => {
        const box = dice.oneIn(4)
          ? Buffer.from(mutateBytes(dice, utf8(sound))).toString()
          : toBase64(mutateBytes(dice, fromBase64(sound), [1, 25, 1 + HEADER_BYTES]));
        await open(box);
        assert.equal(box, sound, "An altered vault opened");
      },
      async () => {
        const mostBytes = dice.oneIn(20) ? limits.vaultBytes : 20_000;
        const opened = await open(toBase64(await closeBox(boxKey, mutateJson(dice, content, mostBytes))));
        // What opens must be fit to merge and to store again, or the member could never write to their vault.
        const merged = { ...opened, trust: mergeTrust(trust, opened.trust) };
        assert.equal(JSON.stringify(await open(await encryptVault(owner, accountKey, merged))), JSON.stringify(merged));
      },
    );
}

async function encryptedFile(sizeBytes: number) {
  const content = Uint8Array.from({ length: sizeBytes }, (_, index) => index % 251);
  const identity = { communityId, id: idOf(7), sizeBytes };
  const { key, parts } = await encryptFile(identity, async (start, end) => content.slice(start, end));
  const stored = [];
  for await (const { bytes } of parts) stored.push(bytes);
  const digests = await Promise.all(stored.map(digestOf));
  return { content, stored, details: { id: identity.id, name: "file", type: "", sizeBytes, key, digests } };
}

export async function fileStream() {
  const small = await Promise.all([0, 1, CHUNK_BYTES - 1, CHUNK_BYTES, 3 * CHUNK_BYTES + 5].map(encryptedFile));
  const large = await Promise.all([PART_BYTES, PART_BYTES + 7].map(encryptedFile));
  const edges = [24, ...[0, 1, 2].map((chunk) => HEADER_BYTES + chunk * (CHUNK_BYTES + TAG_BYTES))];
  return async (dice: Dice) => {
    const file = dice.pick(dice.oneIn(30) ? large : small);
    const chosen = dice.below(file.stored.length);
    const stored = dice.either(
      () => file.stored,
      () => file.stored.with(chosen, mutateBytes(dice, file.stored[chosen], edges)),
      () => file.stored.with(chosen, dice.pick(dice.pick([file, ...small]).stored)),
      () => file.stored.toSpliced(chosen, 1),
    );
    const details = await dice.either(
      async () => file.details,
      async () => ({ ...file.details, digests: await Promise.all(stored.map(digestOf)) }),
      async () => ({ ...file.details, sizeBytes: dice.pick([0, CHUNK_BYTES, PART_BYTES, limits.largestFileBytes]) }),
      async () => parseJson(mutateJson(dice, file.details, limits.envelopeBytes), storedFileSchema),
    );
    const pieces = [];
    const fetchPart = async (index: number) => stored[index] ?? new Uint8Array();
    for await (const piece of decryptFile({ communityId, ...details }, fetchPart)) pieces.push(piece);
    assert(Buffer.concat(pieces).equals(file.content), "A file opened with other content");
  };
}
