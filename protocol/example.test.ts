import { createDecipheriv, createHash, createHmac, createPublicKey, hkdfSync, verify } from "node:crypto";
import { AEAD_AES_256_GCM, KDF_HKDF_SHA256, KEM_MLKEM768_X25519 } from "@panva/hpke-noble";
import { CipherSuite } from "hpke";
import { expect, test } from "vitest";
import * as z from "zod";
import example from "@/docs/protocol-example.json";
import { createWorld } from "@/testing/keys/world";
import { fromBase64 } from "./bytes";
import { toSecret } from "./crypto/secret";
import { parseEntry } from "./keyrings/entry";
import { unwrappingKeyOf } from "./keyrings/generation";
import { openGrant } from "./keyrings/grant";
import { extendLog } from "./keyrings/log";
import { defineKind } from "./sealed-field";

const { communityId, gardener, baker, circle, record } = example;
const grant = circle.grants.find(({ holderGenerationId }) => holderGenerationId === baker.keyringId);

test("the product opens the worked example", async () => {
  const world = createWorld(communityId);
  const load = async ({ log }) =>
    world.keep(
      await extendLog(
        null,
        log.map((entry) => parseEntry(communityId, fromBase64(entry))),
        world.locate,
      ),
    );
  await load(gardener);
  const keyring = await load(circle);
  const key = await unwrappingKeyOf(toSecret(fromBase64(baker.secret)));
  world.keep(keyring, [], await openGrant(communityId, keyring.id, keyring.head.generation, grant, key));

  const facts = z.object({ circle: z.string(), minutes: z.int(), replyToId: z.string().nullable() });
  const declaration = { content: z.unknown(), maxBytes: 1000, circle: (bound) => bound.circle };
  const field = defineKind(record.kind, { model: "Example", facts }).field(record.field, declaration);
  expect((await world.open(field, record, example.envelope)).content).toEqual(example.content);
});

test("a decryptor written from docs/protocol.md alone opens it too", async () => {
  const bytes = (text) => Buffer.from(text, "base64url");
  const length = (part) => Buffer.from(part.length.toString(16).padStart(8, "0"), "hex");
  const labelled = (purpose, ...parts) =>
    Buffer.concat(
      [`quiet-hours/v1/${purpose}`, communityId, ...parts]
        .map((part) => Buffer.from(part))
        .flatMap((part) => [length(part), part]),
    );
  const derive = (secret, use) => Buffer.from(hkdfSync("sha256", secret, "", `quiet-hours/v1/${use}`, 32));
  const read = ({ log: [text] }) => {
    const entry = bytes(text);
    const hash = createHash("sha256").update(labelled("entry-hash", entry)).digest("base64url");
    return { entry, hash, ...JSON.parse(entry.subarray(1, -64).toString()) };
  };

  const envelope = bytes(example.envelope);
  const [header, ciphertext, signature] = [
    envelope.subarray(0, 71),
    envelope.subarray(71, -64),
    envelope.subarray(-64),
  ];
  const [author, created] = [read(gardener), read(circle)];
  expect([header.subarray(6, 38), header.subarray(38, 70)]).toEqual([bytes(created.hash), bytes(author.hash)]);

  const key = createPublicKey({
    format: "jwk",
    key: { kty: "OKP", crv: "Ed25519", x: author.action.generation.verifyingKey },
  });
  expect(
    verify(null, labelled("entry-signature", created.entry.subarray(0, -64)), key, created.entry.subarray(-64)),
  ).toBe(true);

  const suite = new CipherSuite(KEM_MLKEM768_X25519, KDF_HKDF_SHA256, AEAD_AES_256_GCM);
  const privateKey = await suite.DeserializePrivateKey(derive(bytes(baker.secret), "key-agreement"), true);
  const wrapped = bytes(grant.wrapped);
  const info = labelled("grant", created.hash, grant.generationId, grant.party, grant.holderGenerationId);
  const secret = await suite.Open(privateKey, wrapped.subarray(1, 1121), wrapped.subarray(1121), { info });
  expect(Buffer.from(secret)).toEqual(bytes(circle.secret));
  expect(derive(secret, "commitment")).toEqual(bytes(created.action.generation.commitment));

  const names = Object.keys(record.facts)
    .filter((name) => record.facts[name] !== null)
    .sort();
  const facts = names.flatMap((name) => [name, JSON.stringify(record.facts[name])]);
  const context = labelled("envelope", header, record.kind, record.field, record.id, ...facts);
  expect(verify(null, labelled("envelope-signature", context, ciphertext), key, signature)).toBe(true);

  const expandInfo = Buffer.concat([
    Buffer.from("c2sp.org/chunked-encryption@v1+AEAD_AES_256_GCM\0"),
    ciphertext.subarray(0, 24),
    context,
  ]);
  const block = (previous, number) =>
    createHmac("sha512", derive(secret, "content"))
      .update(previous)
      .update(expandInfo)
      .update(Buffer.of(number))
      .digest();
  const first = block("", 1);
  const expanded = Buffer.concat([first, block(first, 2)]);
  expect(expanded.subarray(44, 76)).toEqual(ciphertext.subarray(24, 56));
  const decipher = createDecipheriv("aes-256-gcm", expanded.subarray(0, 32), expanded.subarray(32, 44)).setAuthTag(
    ciphertext.subarray(-16),
  );
  expect(
    JSON.parse(Buffer.concat([decipher.update(ciphertext.subarray(56, -16)), decipher.final()]).toString()),
  ).toEqual(example.content);
});
