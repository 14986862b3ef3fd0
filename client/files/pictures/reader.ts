import type { Bytes } from "@/protocol/bytes";
import { limits } from "@/protocol/limits";

/** What one walk through a picture's file finds. Nothing is decoded. */
export type Picture = {
  /** The most that a browser would decode at once. Infinite where that cannot be told. */
  pixels: number;
  /** The pieces of the same picture, without whatever else the file held. */
  bare: Bytes[];
};

/** Reads numbers and names at an offset. Reading a number past the end throws a RangeError. */
export function readerOf(bytes: Bytes, littleEndian = false) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    number(at: number, size = 1): number {
      let value = 0;
      for (let index = 0; index < size; index++)
        value = value * 256 + view.getUint8(at + (littleEndian ? size - 1 - index : index));
      return value;
    },
    has: (at: number, text: string) => String.fromCharCode(...bytes.subarray(at, at + text.length)) === text,
    name: (at: number) => String.fromCharCode(...bytes.subarray(at, at + 4)),
  };
}

/** Gives up on a file that is not laid out as its format says. */
export function expectThat(condition: unknown): asserts condition {
  if (!condition) throw new RangeError("Not a picture that can be read");
}

/** A list of millions of tiny pieces would take far more memory than the file that holds them. */
export function addPiece<Piece>(pieces: Piece[], piece: Piece): void {
  expectThat(pieces.push(piece) <= limits.picturePieces);
}
