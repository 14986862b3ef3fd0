/**
 * HEIC and AVIF. Such a file lists items by their offsets, so nothing can be cut out of it. The copy starts as zeros
 * instead, and gets only the lists and the items that are pictures. Which way is up is in the lists, not in Exif data.
 */
import { type Bytes, concat, utf8 } from "@/protocol/bytes";
import { limits } from "@/protocol/limits";
import { addPiece, expectThat, type Picture, readerOf } from "./reader";

type Box = { type: string; start: number; body: number; end: number };

const pictureItems = ["hvc1", "av01", "grid", "iovl", "iden", "tmap"];
const metadataItems = ["Exif", "mime", "uri "];
/** Descriptions, times and makers' own data, which may stand in the lists themselves. */
const metadataBoxes = ["udes", "crtt", "mdft", "uuid", "xml ", "bxml"];
/** A version and flags, with which most boxes begin. */
const VERSION_BYTES = 4;

function boxesIn(bytes: Bytes, from: number, to: number): Box[] {
  const { number, name } = readerOf(bytes);
  const boxes: Box[] = [];
  for (let start = from; start + 8 <= to;) {
    const size = number(start, 4);
    const body = start + (size === 1 ? 16 : 8);
    const end = size === 0 ? to : start + (size === 1 ? number(start + 8, 8) : size);
    expectThat(end >= body && end <= to);
    addPiece(boxes, { type: name(start + 4), start, body, end });
    start = end;
  }
  return boxes;
}

function only(boxes: Box[], wanted: string): Box {
  const [box, another] = boxes.filter(({ type }) => type === wanted);
  expectThat(box && !another);
  return box;
}

/** Where each item's bytes are, by the item's id. */
function itemRanges(bytes: Bytes, lists: Box[]): Map<number, [number, number][]> {
  const { number } = readerOf(bytes);
  let at = only(lists, "iloc").body;
  const next = (size: number) => number((at += size) - size, size);
  const version = next(VERSION_BYTES) >>> 24;
  const [sizes, moreSizes, idBytes] = [next(1), next(1), version < 2 ? 2 : 4];
  const ranges = new Map<number, [number, number][]>();
  let [itemBytes, extentCount] = [0, 0];
  for (let items = next(idBytes); items > 0; items--) {
    const id = next(idBytes);
    const method = version > 0 ? next(2) & 15 : 0;
    const inThisFile = next(2) === 0;
    expectThat(inThisFile && method < 2 && !ranges.has(id));
    const base = next(moreSizes >> 4) + (method === 1 ? only(lists, "idat").body : 0);
    const extents = Array.from({ length: next(2) }, (): [number, number] => {
      if (version > 0) next(moreSizes & 15);
      const [start, length] = [base + next(sizes >> 4), next(sizes & 15)];
      // Items that share their bytes could make a small file into endless work.
      expectThat(length > 0 && start + length <= bytes.length && (itemBytes += length) <= bytes.length);
      return [start, start + length];
    });
    expectThat(ranges.set(id, extents).size + (extentCount += extents.length) <= limits.picturePieces);
  }
  return ranges;
}

/** The largest frame that an AV1 stream's own headers allow, whatever size the file's lists give it. */
function av1Pixels(stream: Bytes): number {
  const { number } = readerOf(stream);
  let bit = 0;
  function read(count: number): number {
    let value = 0;
    for (; count > 0; count--, bit++) value = value * 2 + ((number(Math.floor(bit / 8)) >> (7 - (bit % 8))) & 1);
    return value;
  }
  let pixels = 0;
  while (bit < stream.length * 8) {
    const [type, flags] = [read(5), read(3)];
    if (flags & 4) read(8);
    let sizeBytes = flags & 2 ? 0 : stream.length;
    for (let scale = 1, more = flags & 2; more; scale *= 128) {
      more = read(1);
      sizeBytes += read(7) * scale;
    }
    const end = bit + sizeBytes * 8;
    const isSequenceHeader = type === 1;
    if (isSequenceHeader) {
      const isShort = read(5) & 1;
      if (isShort) read(5);
      else {
        const [hasTiming, hasDelays] = [read(1), read(1)];
        if (hasTiming) return Infinity;
        for (let points = read(5); points >= 0; points--) {
          if ((read(17) & 31) > 7) read(1);
          if (hasDelays && read(1)) read(4);
        }
      }
      const [widthBits, heightBits] = [read(4) + 1, read(4) + 1];
      pixels = Math.max(pixels, (read(widthBits) + 1) * (read(heightBits) + 1));
    }
    bit = end;
  }
  return pixels || Infinity;
}

export function readHeif(bytes: Bytes): Picture {
  const { number, name } = readerOf(bytes);
  const inside = ({ body, end }: Box, skipped = 0) => boxesIn(bytes, body + skipped, end);
  const boxes = boxesIn(bytes, 0, bytes.length);
  // A video, or an animation, keeps its data elsewhere.
  expectThat(boxes.every(({ type }) => type !== "moov"));
  const lists = inside(only(boxes, "meta"), VERSION_BYTES);
  const properties = inside(only(inside(only(lists, "iprp")), "ipco"));

  const bare = new Uint8Array(boxes.findLast(({ type }) => type === "mdat" || type === "meta")?.end ?? 0);
  const keep = (start: number, end: number) => bare.set(bytes.subarray(start, end), start);
  const blank = ({ start, body, end }: Box) => bare.fill(0, body, end).set(utf8("free"), start + 4);
  for (const box of boxes.filter(({ end }) => end <= bare.length)) {
    const whole = box.type === "ftyp" || box.type === "meta";
    keep(box.start, whole ? box.end : box.body);
    if (!whole && box.type !== "mdat") blank(box);
  }
  for (const box of [...lists, ...properties]) {
    if (box.type === "idat") bare.fill(0, box.body, box.end);
    if (metadataBoxes.includes(box.type)) blank(box);
  }

  let pixels = 0;
  const measure = (found: number) => (pixels = Math.max(pixels, found));
  for (const { type, body } of properties) if (type === "ispe") measure(number(body + 4, 4) * number(body + 8, 4));

  const ranges = itemRanges(bytes, lists);
  const items = only(lists, "iinf");
  for (const { body } of inside(items, VERSION_BYTES + (number(items.body) === 0 ? 2 : 4))) {
    const idBytes = number(body) === 2 ? 2 : 4;
    const id = number(body + VERSION_BYTES, idBytes);
    const typeAt = body + VERSION_BYTES + idBytes + 2;
    const [type, extents] = [name(typeAt), ranges.get(id) ?? []];
    ranges.delete(id);
    if (!pictureItems.includes(type)) {
      expectThat(metadataItems.includes(type) || type === "free");
      // A reader passes over an item of a type that it does not know, but may refuse empty Exif data.
      bare.set(utf8("free"), typeAt);
      continue;
    }
    for (const [start, end] of extents) keep(start, end);
    const content = () => concat(...extents.map(([start, end]) => bytes.subarray(start, end)));
    // Its stream is not read here, and only some browsers could draw it.
    if (type === "hvc1") measure(Infinity);
    if (type === "av01") measure(av1Pixels(content()));
    if (type === "grid") {
      const grid = readerOf(content());
      const sideBytes = grid.number(1) & 1 ? 4 : 2;
      measure(grid.number(4, sideBytes) * grid.number(4 + sideBytes, sideBytes));
    }
  }
  return { pixels, bare: [bare] };
}
