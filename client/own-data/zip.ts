import { Zip, ZipDeflate, ZipPassThrough } from "fflate";
import { type Bytes, concat, utf8 } from "@/protocol/bytes";
import { fitName, splitExtension, visibleName } from "../files/names";

export type ZipEntry = { path: string; content: string | AsyncIterable<Bytes> };

/** File systems allow 255 bytes, and a character may take three. */
const NAME_CHARS = 80;

/** Gives names that every system can unpack, that lead out of no folder, and that differ even where case is ignored. */
export function createNamer(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    const safe = fitName(visibleName(name), NAME_CHARS)
      .replace(/[/\\:*?"<>|]|^[. ]|[. ]$/g, "_")
      .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$1_");
    const [stem, extension] = splitExtension(safe);
    for (let copy = 1; ; copy++) {
      const candidate = copy === 1 ? safe : `${stem} (${copy})${extension}`;
      const key = candidate.normalize().toLowerCase();
      if (taken.has(key)) continue;
      taken.add(key);
      return candidate;
    }
  };
}

/** The archive in pieces, each made when it is asked for. Text is compressed; files mostly are already. */
export async function* zipped(entries: AsyncIterable<ZipEntry>): AsyncGenerator<Bytes> {
  const output: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    output.push(piece);
  });
  const flush = () => concat(...output.splice(0));

  for await (const { path, content } of entries) {
    const entry = typeof content === "string" ? new ZipDeflate(path) : new ZipPassThrough(path);
    zip.add(entry);
    for await (const piece of typeof content === "string" ? [utf8(content)] : content) {
      entry.push(piece);
      if (output.length > 0) yield flush();
    }
    entry.push(new Uint8Array(), true);
    yield flush();
  }
  zip.end();
  yield flush();
}
