/** Archives that are wrong in their gzip, in their tar records, or in what a sound digest covers. */
import assert from "node:assert/strict";
import { readFile, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { concat, utf8 } from "@/protocol/bytes";
import { readArchive, writeArchive } from "@/server/features/backup/archive";
import { format, headerName, inspectArchive } from "@/server/features/backup/header";
import type { Dice } from "./dice";
import { mutateBytes, mutateJson } from "./mutate";

const BLOCK_BYTES = 512;
const MiB = 1024 * 1024;

const header = {
  ...format,
  createdAt: "2026-01-01T00:00:00.000Z",
  appSecretCheck: "check",
  secrets: { salt: "saltsalt", encrypted: "secrets" },
  migrations: [{ name: "0001_tables", checksum: "sum" }],
  tables: [{ name: "Member", columns: ["id", "name"] }],
  sequences: [{ name: "Post_position_seq", value: "3" }],
};

const entries = [
  { name: headerName, bytes: utf8(JSON.stringify(header)) },
  { name: "tables/Member/0", bytes: utf8("1\tBaker\n") },
  { name: "files/owner/file/0", bytes: new Uint8Array(1500).fill(7) },
  // Too long for a tar header, so that a PAX record precedes it.
  { name: `files/${"long/".repeat(60)}0`, bytes: new Uint8Array() },
];

const octal = (value: number) => `${value.toString(8).padStart(11, "0")} `;

/** A tar header with these values at these offsets, and the checksum to match. */
function rewritten(block: Uint8Array, changes: [number, string][]) {
  const copy = Buffer.from(block);
  for (const [offset, text] of changes) copy.write(text, offset, "latin1");
  copy.fill(" ", 148, 156);
  copy.write(
    `${copy
      .reduce((sum, byte) => sum + byte, 0)
      .toString(8)
      .padStart(6, "0")} `,
    148,
  );
  return copy;
}

const [NAME, SIZE, TYPE, MAGIC] = [0, 124, 156, 257];

function anySize(dice: Dice) {
  const binary = ["\x80", "\xff"].flatMap((sign) => ["\0", "\xff"].map((fill) => sign + fill.repeat(10) + "\xf0"));
  return dice.pick([
    ...[0, 1, 511, 512, 513, 64 * MiB, 2 ** 33 - 1].map(octal),
    "-0000000001 ",
    "not a size  ",
    ...binary,
  ]);
}

/** A record that changes the meaning of the next: a PAX header, or a GNU long name. */
function extension(dice: Dice, block: Uint8Array) {
  const line = () => {
    const value = dice.pick(["-1", "0", "1", "1e3", "NaN", "99999999999999999999", "digest", "../outside", ""]);
    const text = ` ${dice.pick(["size", "path", "linkpath", "__proto__"])}=${value}\n`;
    return `${dice.oneIn(4) ? dice.pick([0, -1, 1, 1e9]) : text.length + String(text.length + 2).length}${text}`;
  };
  const body = utf8(dice.some(3, line).join(""));
  const head = rewritten(block, [
    [TYPE, dice.pick(["x", "x", "g", "L", "K"])],
    [SIZE, octal(body.length)],
  ]);
  return concat(head, body, new Uint8Array((BLOCK_BYTES - (body.length % BLOCK_BYTES)) % BLOCK_BYTES));
}

export async function backupArchive(folder: string) {
  const file = path.join(folder, "backup");
  async function written(given) {
    await rm(file, { force: true });
    await writeArchive(file, given);
    return readFile(file);
  }
  const sound = await written(entries);
  const tar = gunzipSync(sound);
  const blocks = Array.from({ length: tar.length / BLOCK_BYTES }, (_, index) => index * BLOCK_BYTES);
  const headers = blocks.filter((offset) => tar.toString("latin1", offset + MAGIC, offset + MAGIC + 5) === "ustar");
  const zeros = gzipSync(new Uint8Array(16 * MiB));

  function changedTar(dice: Dice) {
    const at = dice.pick(headers);
    const [before, block, after] = [
      tar.subarray(0, at),
      tar.subarray(at, at + BLOCK_BYTES),
      tar.subarray(at + BLOCK_BYTES),
    ];
    const type = (): [number, string] => [TYPE, dice.pick([..."01234567xgLKNS\0"])];
    const change = (): [number, string] =>
      dice.either<[number, string]>(
        type,
        () => [SIZE, anySize(dice)],
        () => [NAME, dice.pick(["digest\0", "\0", "folder/\0", "files/../outside\0"])],
        () => [dice.below(BLOCK_BYTES), Buffer.from(dice.bytes(4)).toString("latin1")],
      );
    // Two gibibytes that take two megabytes on disk, announced as one record.
    const bomb = () => [
      gzipSync(concat(before, rewritten(block, [type(), [SIZE, octal(2048 * MiB)]]))),
      ...Array(128).fill(zeros),
    ];
    if (dice.oneIn(40)) return Buffer.concat(bomb());
    return gzipSync(
      dice.either(
        () => mutateBytes(dice, tar, blocks),
        () => concat(before, rewritten(block, [change(), ...dice.some(2, change)]), after),
        () => concat(before, extension(dice, block), block, after),
        () => concat(before, tar.subarray(dice.pick(headers))),
      ),
    );
  }

  function changedEntries(dice: Dice) {
    const name = dice.pick(["digest", "files/../outside", "files/", "tables/Other/0", "tables/Member", headerName]);
    return dice.either(
      () => entries.with(0, { name: headerName, bytes: mutateJson(dice, header, 100_000) }),
      () => entries.toSpliced(dice.below(entries.length), dice.below(2), { name, bytes: dice.bytes(9) }),
      () => entries.slice(dice.below(entries.length + 1)),
    );
  }

  return async (dice: Dice) => {
    if (dice.oneIn(4)) {
      const given = changedEntries(dice);
      await written(given);
      await inspectArchive(file);
      assert(!given.some(({ name }) => /\.\.|Other|\/$/.test(name)), "An entry that a restore cannot place was passed");
    } else {
      await writeFile(file, dice.oneIn(5) ? mutateBytes(dice, sound, [3, 10, sound.length - 8]) : changedTar(dice));
      assert.deepEqual(await inspectArchive(file), header);
      const read = [];
      for await (const { name, bytes } of readArchive(file)) read.push({ name, bytes: new Uint8Array(bytes) });
      assert.deepEqual(read, entries, "An altered archive was read as whole");
    }
  };
}
