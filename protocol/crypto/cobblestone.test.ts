import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { concat, utf8 } from "../bytes";
import {
  CHUNK_BYTES,
  decrypt,
  encrypt,
  encryptedLength,
  encryptRunInto,
  HEADER_BYTES,
  importInputKey,
  newCipher,
  TAG_BYTES,
} from "./cobblestone";
import { randomSecret, toSecret } from "./secret";

// From a second implementation of c2sp.org/chunked-encryption, not from its authors. Byte i of a message is i mod 251.
const checkValues = [
  {
    inputKey: "990bf7a722da7b45a893cfcd45a3df1e243023168eecd0b912ae99343d4c6954",
    salt: "9ca37fa34fbb0385d1ca9197a07b30f10fe875c087f32df1",
    context: "",
    messageLength: 0,
    commitment: "dafed72248f7cd65c0e84ec069decf3eb8543215cbdc6f021fe5fa04d5afe0fd",
    ciphertextLength: 72,
    ciphertextSha256: "702c78ec9f63cdd727562d435e0081979b9cdeb48426ca66839da5f3cda69688",
  },
  {
    inputKey: "7e365f775657dc0eb960e6295a1f44b3f67479f54d5d12c5d87e6db234f072e3",
    salt: "2cdf123795a1842d665adec31eb0dac1ed826daf3821d925",
    context: "62ea4d95acc94a92f5ac",
    messageLength: 1,
    commitment: "1c172e941fae510e6ae006400810e1a354b92f03459442ba1ed77372108f2a58",
    ciphertextLength: 73,
    ciphertextSha256: "441787961a9709342bbd0be258a34aa8dc1b35ce289c3b5f9c1e237f63aedb40",
  },
  {
    inputKey: "b4f33541e0e2fc2f7aa17d2d2e6a9b424809123485251d3413e91cc462309772",
    salt: "2c57711d9cc1802cf81d3c5d12225f1029aa0a41d4cffd81",
    context: "e33653f82384620d139c0a9055d0f1990ff34d2c",
    messageLength: 200,
    commitment: "71acc44099b97a81c9bfaa8ad4609c5bc2a23d563df7c24ebd3fcc18b5a1d53a",
    ciphertextLength: 272,
    ciphertextSha256: "e7414d1eb93b06392bd31536c0a55faf91baff160a586b2f7def8a07d579e25d",
  },
  {
    inputKey: "f3a1c86345117849f6d4cdb9a87b66f3eaffb54be6f8e4d10ee3ac0050a11082",
    salt: "c9da8de1ec75f660301e069ad8b411f825893a7da469ffa4",
    context: "",
    messageLength: 16383,
    commitment: "639bde85e8aee7ec335e77b862a761ea22204437b6e96b7f044115dd2a53e287",
    ciphertextLength: 16455,
    ciphertextSha256: "302e2c1b8a9d702f4996323fbf462874d5f2faea2b557da7968c3a3ce73e7a52",
  },
  {
    inputKey: "e8aeff6760dda1422dfab07c37ea218a6945829c16d95652498d71c3cd64a423",
    salt: "0e1f72c0bffeb4a07a109361c65cabe00305f16b1445ca0f",
    context: "44c6cb48b7061737e84e4a0a4f72f61dbd695e192b43f67783165f4a71308117e536b101b853b991",
    messageLength: 16384,
    commitment: "7f589d16b7f0b102b890beec68a836e64dc50874e460e326fa5b9783c656e8e4",
    ciphertextLength: 16472,
    ciphertextSha256: "edb1dc8486cf406f620b61d9a3f76d805ae044a92abc556e5f6ca481c5cbb201",
  },
  {
    inputKey: "4d6ec32697c45f867bf71c98b1383ea5a46fef7f323d40637aa033140eea5116",
    salt: "75affa627c25ebbaa70554035814bf0122494aca1c0f18f6",
    context: "00fa7c453782fd68d8cd9529dd325ba96f8815dc6132e0a4bcdc75c8e1c81cfcf3a11a3bdef4990762944d54961fcd06bb28",
    messageLength: 16385,
    commitment: "9932398a7b69447cf4795bdba97ca90c71d4db367dbe63ad439adc87bcc543e9",
    ciphertextLength: 16473,
    ciphertextSha256: "620604dc2f973783124f164c5f211e84a7eacfef8895058aee3ebad2602b526e",
  },
  {
    inputKey: "9a3162655df88140e6d0cbe801a88eb8a7929b392be8a12183af2736d3763d7a",
    salt: "3957bc368d5978f21d88f1d615c9086168d3a90072b545a1",
    context: "",
    messageLength: 32768,
    commitment: "9446bfbc4373349989c8d36dc99208ec0ba344a809813ae360d2d4ec57c08bca",
    ciphertextLength: 32872,
    ciphertextSha256: "f764ec7bfcb69fb3eeab40caf377dc14a6620c6d55ef8cf7802af0c9b51758a7",
  },
  {
    inputKey: "dd341e6a6f228f5922bf48d0100f7eeedac15edbe050c5c68125de6e1ebb9bcd",
    salt: "1d8d74ac582b34b5fe005c287d20c77ee6805ef2018b0286",
    context: "33472384aa4f",
    messageLength: 5000000,
    commitment: "11fd53aefb35c64502c1692953e4256f460d8ec78deede2eacc455a41f36df51",
    ciphertextLength: 5004952,
    ciphertextSha256: "7d84e0cf2a3925e4a5264203823fff8fdd101b3f65e0b26cf4c9e6da6859d3f9",
  },
];

const fromHex = (text) => new Uint8Array(Buffer.from(text, "hex"));
const hex = (bytes) => Buffer.from(bytes).toString("hex");
const messageOf = (length) => Uint8Array.from({ length }, (_, index) => index % 251);
const refused = { code: "verification_failed" };

test.each(checkValues)("a message of $messageLength bytes gives the check values and opens", async (expected) => {
  const key = await importInputKey(toSecret(fromHex(expected.inputKey)));
  const context = fromHex(expected.context);
  const message = messageOf(expected.messageLength);
  const cipher = await newCipher(key, context, fromHex(expected.salt));
  const sealed = concat(cipher.header, new Uint8Array(encryptedLength(message.length) - cipher.header.length));
  await encryptRunInto(sealed.subarray(cipher.header.length), cipher, message, { firstChunk: 0, last: true });

  expect(hex(sealed.subarray(24, 56))).toBe(expected.commitment);
  expect([sealed.length, encryptedLength(message.length)]).toEqual([
    expected.ciphertextLength,
    expected.ciphertextLength,
  ]);
  expect(createHash("sha256").update(sealed).digest("hex")).toBe(expected.ciphertextSha256);
  expect(Buffer.compare(await decrypt(key, context, sealed), message)).toBe(0);
});

describe("a message of two full chunks", async () => {
  const key = await importInputKey(randomSecret());
  const context = utf8("context");
  const sealed = await encrypt(key, context, messageOf(2 * CHUNK_BYTES));
  const chunk = (index) =>
    sealed
      .subarray(HEADER_BYTES)
      .subarray(index * (CHUNK_BYTES + TAG_BYTES))
      .subarray(0, CHUNK_BYTES + TAG_BYTES);
  const header = sealed.subarray(0, HEADER_BYTES);

  test.each([
    ["without its empty last chunk", concat(header, chunk(0), chunk(1))],
    ["with its chunks swapped", concat(header, chunk(1), chunk(0), chunk(2))],
    ["with a chunk left out", concat(header, chunk(0), chunk(2))],
    ["with a byte added", concat(sealed, Uint8Array.of(0))],
    ["cut inside its header", sealed.slice(0, 30)],
  ])("is refused %s", async (_, altered) => {
    await expect(decrypt(key, context, altered)).rejects.toMatchObject(refused);
  });

  test("is refused under another key or context", async () => {
    await expect(decrypt(await importInputKey(randomSecret()), context, sealed)).rejects.toMatchObject(refused);
    await expect(decrypt(key, utf8("contexts"), sealed)).rejects.toMatchObject(refused);
  });
});
