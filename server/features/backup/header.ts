import * as z from "zod";
import { parseJson } from "@/protocol/bytes";
import { isKey } from "@/server/platform/storage/keys";
import { OperatorError, unlessRefused } from "@/server/platform/system/errors";
import { type ArchivedFile, readArchive } from "./archive";

export const headerName = "backup.json";
export const format = { format: "quiet-hours-backup", version: 1 } as const;

const headerSchema = z.object({
  format: z.literal(format.format),
  version: z.literal(format.version),
  createdAt: z.iso.datetime(),
  appSecretCheck: z.string(),
  /** The server secrets under a passphrase, if they were asked for. */
  secrets: z.object({ salt: z.string().min(8), encrypted: z.string() }).nullable(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

/** An archive's first entry. After it come `tables/NAME/N`, in PostgreSQL's COPY text, and then `files/KEY`. */
export type Header = z.infer<typeof headerSchema>;

const parseHeader = ({ name, bytes }: ArchivedFile) =>
  name === headerName ? unlessRefused(() => parseJson(bytes, headerSchema)) : null;

const hasPlace = ({ tables }: Header, { name }: ArchivedFile) =>
  name.startsWith("files/")
    ? isKey(name.slice("files/".length))
    : tables.some((table) => name.startsWith(`tables/${table.name}/`));

/** Reads the archive to its end, so that damage is found before anything is written. */
export async function inspectArchive(file: string): Promise<Header> {
  let header: Header | null | undefined;
  let hasStray = false;
  for await (const entry of readArchive(file)) {
    if (header === undefined) header = parseHeader(entry);
    else if (header && !hasPlace(header, entry)) hasStray = true;
  }
  // Only now, since a header that is merely damaged must be called that.
  if (!header) throw new OperatorError("This release cannot read the backup's format. Upgrade Quiet Hours.");
  if (hasStray) throw new OperatorError(`${file} holds something that is neither one of its tables nor a stored file.`);
  return header;
}
