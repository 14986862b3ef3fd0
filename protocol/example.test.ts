import { createDecipheriv, createHash, createHmac, createPublicKey, hkdfSync, verify } from "node:crypto";
import { AEAD_AES_256_GCM, KDF_HKDF_SHA256, KEM_MLKEM768_X25519 } from "@panva/hpke-noble";
import { CipherSuite } from "hpke";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import teamExample from "@/docs/protocol-example-team.json";
import example from "@/docs/protocol-example.json";
import { createWorld } from "@/testing/keys/world";
import { fromBase64 } from "./bytes";
import { toSecret } from "./crypto/secret";
import { parseEntry } from "./keyrings/entry";
import { unwrappingKeyOf } from "./keyrings/generation";
import { openGrant } from "./keyrings/grant";
import { extendLog } from "./keyrings/log";
import { paymentDescription } from "./ledger/kinds";
import { defineKind } from "./sealed/field";

/** The product's view of these logs, with every secret that the reader's own leads to. */
async function worldOf(communityId, logs, reader) {
  const world = createWorld(communityId);
  const secrets = new Map([[reader.keyringId, toSecret(fromBase64(reader.secret))]]);
  for (const { log, grants = [] } of logs) {
    let keyring = null;
    for (const entry of log) {
      keyring = world.keep(await extendLog(keyring, [parseEntry(communityId, fromBase64(entry))], world.locate));
      const { generation, hash } = keyring.head;
      const grant = grants.find((one) => one.generationId === hash && secrets.has(one.holderGenerationId));
      if (!grant) continue;
      const key = await unwrappingKeyOf(secrets.get(grant.holderGenerationId));
      secrets.set(hash, await openGrant(communityId, keyring.id, generation, grant, key));
      world.keep(keyring, [], secrets.get(hash));
    }
  }
  return world;
}

const bytes = (text) => Buffer.from(text, "base64url");

/** A decryptor written from docs/protocol.md alone. It gives the secrets that it found on the way, too. */
async function decryptorOf(communityId, logs, reader) {
  const length = (part) => Buffer.from(part.length.toString(16).padStart(8, "0"), "hex");
  const labelled = (purpose, ...parts) =>
    Buffer.concat(
      [`quiet-hours/v1/${purpose}`, communityId, ...parts]
        .map((part) => Buffer.from(part))
        .flatMap((part) => [length(part), part]),
    );
  const derive = (secret, use) => Buffer.from(hkdfSync("sha256", secret, "", `quiet-hours/v1/${use}`, 32));
  const suite = new CipherSuite(KEM_MLKEM768_X25519, KDF_HKDF_SHA256, AEAD_AES_256_GCM);
  expect([suite.KEM.id, suite.KDF.id, suite.AEAD.id]).toEqual([0x647a, 0x0001, 0x0002]);

  /** By entry hash: the newest generation at that entry. */
  const generations = new Map();
  const secrets = new Map([[reader.keyringId, bytes(reader.secret)]]);
  function expectSigned(generationId, message, signature) {
    const key = { kty: "OKP", crv: "Ed25519", x: generations.get(generationId).verifyingKey };
    expect(verify(null, message, createPublicKey({ format: "jwk", key }), signature)).toBe(true);
  }

  async function unwrap(keyringId, { generationId, party, holderGenerationId, wrapped }) {
    const key = await suite.DeserializePrivateKey(derive(secrets.get(holderGenerationId), "key-agreement"), true);
    const info = labelled("grant", keyringId, generationId, party, holderGenerationId);
    const secret = await suite.Open(key, bytes(wrapped).subarray(1, 1121), bytes(wrapped).subarray(1121), { info });
    expect(derive(secret, "commitment")).toEqual(bytes(generations.get(generationId).commitment));
    secrets.set(generationId, Buffer.from(secret));
  }

  for (const { log, keyringId, grants = [] } of logs) {
    let head = null;
    for (const entry of log.map(bytes)) {
      const { previous, signer, action } = JSON.parse(entry.subarray(1, -64).toString());
      expect(previous).toBe(head);
      head = createHash("sha256").update(labelled("entry-hash", entry)).digest("base64url");
      generations.set(head, action.generation ? { ...action.generation, id: head } : generations.get(previous));
      expectSigned(signer ?? head, labelled("entry-signature", entry.subarray(0, -64)), entry.subarray(-64));
    }
    for (const grant of grants) if (secrets.has(grant.holderGenerationId)) await unwrap(keyringId, grant);
  }

  function decrypt(inputKey, context, ciphertext) {
    const label = Buffer.from("c2sp.org/chunked-encryption@v1+AEAD_AES_256_GCM\0");
    const block = (previous, number) =>
      createHmac("sha512", inputKey)
        .update(Buffer.concat([previous, label, ciphertext.subarray(0, 24), context, Buffer.of(number)]))
        .digest();
    const first = block(Buffer.of(), 1);
    const expanded = Buffer.concat([first, block(first, 2)]);
    expect(expanded.subarray(44, 76)).toEqual(ciphertext.subarray(24, 56));
    const decipher = createDecipheriv("aes-256-gcm", expanded.subarray(0, 32), expanded.subarray(32, 44));
    decipher.setAuthTag(ciphertext.subarray(-16));
    return Buffer.concat([decipher.update(ciphertext.subarray(56, -16)), decipher.final()]);
  }

  /** Nothing if no grant leads to the envelope's generation. */
  function open({ record, envelope: text }) {
    const envelope = bytes(text);
    const header = envelope.subarray(0, envelope[70] ? 103 : 71);
    const ciphertext = envelope.subarray(header.length, -64);
    const [head, author] = [6, 38].map((offset) => header.toString("base64url", offset, offset + 32));
    const names = Object.keys(record.facts)
      .filter((name) => record.facts[name] !== null)
      .sort();
    const facts = names.flatMap((name) => [name, JSON.stringify(record.facts[name])]);
    const context = labelled("envelope", header, record.kind, record.field, record.id, ...facts);
    expectSigned(author, labelled("envelope-signature", context, ciphertext), envelope.subarray(-64));
    const secret = secrets.get(generations.get(head).id);
    return secret && JSON.parse(decrypt(derive(secret, "content"), context, ciphertext).toString());
  }

  return { open, secrets: [...secrets.values()].map((secret) => secret.toString("base64url")) };
}

describe("the worked example", () => {
  const { communityId, gardener, baker, circle, record } = example;
  const logs = [gardener, baker, circle];

  test("opens with the product", async () => {
    const world = await worldOf(communityId, logs, baker);
    const facts = z.object({ circle: z.string(), minutes: z.int(), replyToId: z.string().nullable() });
    const declaration = { content: z.unknown(), maxBytes: 1000, circle: (bound) => bound.circle };
    const field = defineKind(record.kind, { model: "Example", facts }).field(record.field, declaration);
    expect((await world.open(field, record, example.envelope)).content).toEqual(example.content);
  });

  test("opens from docs/protocol.md alone", async () => {
    const { open, secrets } = await decryptorOf(communityId, logs, baker);
    expect(secrets).toEqual([baker.secret, circle.secret]);
    expect(open(example)).toEqual(example.content);
  });
});

describe("the worked example with a team and a rotation", () => {
  const { communityId, gardener, baker, tutor, team, circle, donation, refund } = teamExample;
  const logs = [gardener, baker, tutor, team, circle];

  test("opens with the product", async () => {
    const world = await worldOf(communityId, logs, tutor);
    for (const { record, envelope, content } of [donation, refund]) {
      expect((await world.open(paymentDescription, record, envelope)).content).toEqual(content);
    }
  });

  test("opens from docs/protocol.md alone", async () => {
    const { open, secrets } = await decryptorOf(communityId, logs, tutor);
    expect(secrets).toEqual([tutor.secret, ...team.secrets, ...circle.secrets]);
    expect([donation, refund].map(open)).toEqual([donation.content, refund.content]);
  });

  test("opens only up to their removal for the one who was removed", async () => {
    const { open } = await decryptorOf(communityId, logs, gardener);
    expect([donation, refund].map(open)).toEqual([donation.content, undefined]);
  });
});
