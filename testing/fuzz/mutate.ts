/** Small wrongs done to sound inputs, so that a case gets past the first check and reaches the later ones. */
import { concat, toBase64, utf8 } from "@/protocol/bytes";
import type { Dice } from "./dice";

/** @param edges Offsets where one field ends and the next begins. Half of the changes fall beside one. */
export function mutateBytes(dice: Dice, bytes: Uint8Array, edges: number[] = []) {
  const nearEdge = () => Math.max(0, dice.pick([0, bytes.length, ...edges]) + dice.below(3) - 1);
  const at = Math.min(bytes.length, dice.oneIn(2) ? nearEdge() : dice.below(bytes.length));
  const length = dice.pick([1, 2, 4, 16, 32, 64, 512]);
  const splice = (removed: number, added: Uint8Array) =>
    concat(bytes.subarray(0, at), added, bytes.subarray(at + removed));
  return dice.either(
    () => splice(1, Uint8Array.of(bytes[at] ^ (1 << dice.below(8)))),
    () => splice(1, Uint8Array.of(dice.pick([0, 1, 2, 3, 0x7f, 0x80, 0xff]))),
    () => splice(length, dice.bytes(length)),
    () => splice(length, new Uint8Array(length).fill(dice.pick([0, 0xff]))),
    () => splice(length, new Uint8Array()),
    () => splice(0, dice.bytes(length)),
    () => splice(0, bytes.subarray(at, at + length)),
    () => splice(Infinity, new Uint8Array()),
  );
}

const oddJson = [
  ...["null", "true", "0", "-0", "-1", "0.5", "1e999", "4294967296", "9007199254740993", "[]", "{}", "[null]", '""'],
  ...['"\\u0000"', '"\\ud800"', '"__proto__"', '"constructor"', '{"__proto__":{"polluted":1}}', '{"length":1e9}'],
];

/** A value's JSON with one node changed. It is built as text, to hold what `JSON.stringify` never writes. */
export function mutateJson(dice: Dice, value: unknown, mostBytes: number) {
  const nodes: unknown[] = [];
  const text = JSON.stringify(value, (_key, node) => (nodes.push(node), node));
  if (dice.oneIn(8)) return mutateBytes(dice, utf8(text));

  const times = (unitBytes: number) => Math.floor(dice.pick([2, 600, mostBytes / 2]) / unitBytes) + 1;
  const nested = (open: string, close: string, depth: number) => `${open.repeat(depth)}0${close.repeat(depth)}`;
  function changed(node: unknown): string {
    const own = JSON.stringify(node) ?? "null";
    const key = JSON.stringify(
      dice.pick(["__proto__", "constructor", "extra", ...Object.keys(node ?? {}).slice(0, 9)]),
    );
    return dice.either(
      () => dice.pick(oddJson),
      () => JSON.stringify(dice.pick(nodes)) ?? "null",
      () => nested("[", "]", times(2)),
      () => nested('{"a":', "}", times(6)),
      () => `[${Array(times(own.length + 1)).fill(own)}]`,
      () => (Array.isArray(node) ? `[${Array(times(3)).fill(dice.pick(["{}", "0"]))}]` : dice.pick(oddJson)),
      () => (own.startsWith('{"') ? `${own.slice(0, -1)},${key}:${dice.pick(oddJson)}}` : `{${key}:${own}}`),
      () => JSON.stringify(String(node).repeat(times(String(node).length + 1))),
      () => JSON.stringify(toBase64(dice.bytes(Math.floor(String(node).length * 0.75) + dice.below(2)))),
      () => JSON.stringify(Buffer.from(mutateBytes(dice, utf8(String(node)))).toString()),
    );
  }

  const mark = "\u0001the changed node";
  const chosen = dice.below(nodes.length);
  const isDropped = chosen > 0 && dice.oneIn(10);
  let index = 0;
  const marked = JSON.stringify(value, (_key, node) => (index++ !== chosen ? node : isDropped ? undefined : mark));
  return utf8(marked.replace(JSON.stringify(mark), () => changed(nodes[chosen])));
}
