import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { parseJson, utf8 } from "@/protocol/bytes";
import { OperatorError } from "@/server/platform/system/errors";
import { layouts } from "./export-formats";
import { isSignedBy, manifestSchema, type Manifest } from "./manifest";

const longestManifestBytes = 4096;

function readManifest(line: string): Manifest | null {
  const [json] = Object.values(layouts).flatMap((layout) => layout.readLastLine(line) ?? []);
  try {
    const manifest = parseJson(utf8(json ?? ""), manifestSchema);
    // Written again and compared, so that nothing unsigned can ride along on this line.
    return layouts[manifest.format].lastLine(JSON.stringify(manifest)) === line ? manifest : null;
  } catch {
    return null;
  }
}

/** @throws OperatorError that says what is wrong with the file. */
export async function verifyExport(file: string, publicKey: string): Promise<Manifest> {
  const { size } = await stat(file);
  const tail = await buffer(createReadStream(file, { start: Math.max(0, size - longestManifestBytes) }));
  const lastLine = tail.subarray(tail.lastIndexOf("\n", -2) + 1);
  const manifest = readManifest(lastLine.toString());
  if (!manifest || lastLine.length === size) {
    throw new OperatorError(
      `${file} does not end in a manifest: it is cut short, was saved by another program, or is no audit export.`,
    );
  }
  if (!isSignedBy(publicKey, manifest)) {
    throw new OperatorError(`The manifest of ${file} was altered, or was signed by another community.`);
  }
  const digest = createHash("sha256");
  await pipeline(createReadStream(file, { end: size - lastLine.length - 1 }), digest);
  if (digest.digest("hex") !== manifest.sha256)
    throw new OperatorError(`The entries in ${file} were altered after the export.`);
  return manifest;
}
