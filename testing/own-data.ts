import { strFromU8, unzipSync } from "fflate";
import { type ArchiveProgress, archiveOf } from "@/client/own-data/archive";
import type { Wording } from "@/client/own-data/wording";
import type { Session } from "@/client/session";
import { concat } from "@/protocol/bytes";

const wording: Wording = {
  text: (name, values = {}) => [name, ...Object.values(values)].join(" "),
  date: () => "date",
  list: (names) => names.join(" and "),
  kind: (kind) => kind,
  nameless: (party) => party,
  error: String,
  statement: { timeZone: "UTC", heading: String, name: String, type: String, note: () => "" },
};

/** The member's download, opened. */
export async function unzipped(session: Session, withFiles = true) {
  const pieces = [];
  const reports: ArchiveProgress[] = [];
  const onProgress = (progress: ArchiveProgress) => reports.push(progress);
  for await (const piece of archiveOf(session, wording, { withFiles, onProgress })) pieces.push(piece);
  const archive = unzipSync(concat(...pieces));
  return { archive, outcome: reports.at(-1), text: (name: string) => strFromU8(archive[name]!) };
}
