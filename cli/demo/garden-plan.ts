/** The demo's one picture: six beds seen from above, drawn as a PNG with a palette. */
import { crc32, deflateSync } from "node:zlib";
import { concat, uint32, utf8 } from "@/protocol/bytes";

const CELL_PX = 160;
const [width, height] = [3 * CELL_PX, 2 * CELL_PX];
/** Grass, soil, and the crops of the first five beds. */
const palette = ["b9d69a", "6b4a32", "4f9d45", "d9483b", "f0a23c", "8e5bb5", "e9d95a"];

function colourAt(x: number, y: number): number {
  const [across, down] = [x % CELL_PX, y % CELL_PX];
  if (Math.min(across, down) < 16 || Math.max(across, down) >= CELL_PX - 16) return 0;
  const crop = 2 + Math.floor(x / CELL_PX) + 3 * Math.floor(y / CELL_PX);
  const onPlant = Math.hypot(((across - 16) % 32) - 15.5, ((down - 16) % 32) - 15.5) < 10;
  return onPlant && crop < palette.length ? crop : 1;
}

function chunk(type: string, data: Uint8Array) {
  const body = concat(utf8(type), data);
  return concat(uint32(data.length), body, uint32(crc32(body)));
}

export function drawGardenPlan() {
  // Each row begins with its filter, which is none.
  const rows = Array.from({ length: height }, (_, y) => [
    0,
    ...Array.from({ length: width }, (_, x) => colourAt(x, y)),
  ]);
  const png = concat(
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", concat(uint32(width), uint32(height), Uint8Array.of(8, 3, 0, 0, 0))),
    chunk("PLTE", Buffer.from(palette.join(""), "hex")),
    chunk("IDAT", deflateSync(Uint8Array.from(rows.flat()))),
    chunk("IEND", new Uint8Array()),
  );
  return { png, width, height };
}
