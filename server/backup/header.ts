import * as z from "zod";
import { parseJson } from "@/protocol/bytes";
import { OperatorError } from "../operator-error";
import type { Entry } from "./archive";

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

export function parseHeader(entry: Entry | undefined): Header {
  try {
    return parseJson(entry?.name === headerName ? entry.bytes : new Uint8Array(), headerSchema);
  } catch {
    throw new OperatorError("This release cannot read the backup's format. Upgrade Quiet Hours.");
  }
}
