import { createCipheriv, createHash } from "node:crypto";

/** Randomness that its name fixes. */
export function diceFor(name: string) {
  const stream = createCipheriv("aes-256-ctr", createHash("sha256").update(name).digest(), Buffer.alloc(16));
  const bytes = (count: number) => new Uint8Array(stream.update(Buffer.alloc(count)));
  const below = (bound: number) => Math.floor((new DataView(bytes(4).buffer).getUint32(0) / 2 ** 32) * bound);
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)];
  return {
    bytes,
    below,
    pick,
    oneIn: (count: number) => below(count) === 0,
    /** Runs one of the ways. */
    either: <Result>(...ways: (() => Result)[]): Result => pick(ways)(),
    /** From none up to `most`. */
    some: <Item>(most: number, make: (index: number) => Item) =>
      Array.from({ length: below(most + 1) }, (_, index) => make(index)),
  };
}

export type Dice = ReturnType<typeof diceFor>;
