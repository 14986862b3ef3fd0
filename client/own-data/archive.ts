/** Everything that a member can read, opened on their device, as one ZIP. */
import type { Bytes } from "@/protocol/bytes";
import { isAppError } from "@/protocol/errors";
import type { StoredFile } from "@/protocol/files/stored-file";
import { limits } from "@/protocol/limits";
import { partiesIn } from "@/protocol/party";
import { kinds } from "@/protocol/sealed/registry";
import { listConversations } from "../chat/conversations";
import { fileContent, hold } from "../files/download";
import { visibleName } from "../files/names";
import { partyNames } from "../keyrings/party-names";
import { readWholeStatement, statementCsv } from "../ledger/export";
import { readShownRecords, shownFields } from "../sealed/records";
import type { Session } from "../session";
import { groupMissing, type Missing, type MissingItem, missingText } from "./missing";
import {
  authorOf,
  circleNames,
  type ExportedRecord,
  indented,
  type Names,
  piecesOf,
  recordsJson,
  transcriptOf,
  unopened,
} from "./transcript";
import type { Wording } from "./wording";
import { createNamer, type ZipEntry, zipped } from "./zip";

export type ArchiveProgress = {
  records: number;
  /** How many of the records opened. */
  opened: number;
  doneBytes: number;
  totalBytes: number;
  /** How many files. */
  leftOut: number;
  /** All that the archive lacks. Known only at its end. */
  missing: Missing[];
};
type Options = { withFiles: boolean; signal?: AbortSignal; onProgress?: (progress: ArchiveProgress) => void };
type Work = { session: Session; wording: Wording; signal?: AbortSignal; advance(by: Partial<ArchiveProgress>): void };

async function readEverything({ session, signal, advance }: Work): Promise<ExportedRecord[]> {
  const records: ExportedRecord[] = [];
  for (const field of shownFields()) {
    for await (const page of readShownRecords(session, field, { signal })) {
      records.push(...page.map((record) => ({ ...record, field, circle: field.circle(record.facts) })));
      advance({ records: page.length, opened: page.filter(({ opened }) => opened.ok).length });
    }
  }
  return records;
}

/** A group that the member has left has no record of its own, and goes by the name that it had then. */
async function namesOfCircles({ session }: Work, records: ExportedRecord[]) {
  const circles = circleNames(records);
  for await (const page of listConversations(session)) {
    for (const { left, subject, details } of page) if (left && details?.ok) circles.set(subject, details.content.name);
  }
  return circles;
}

async function profileText({ session, wording }: Work, missing: MissingItem[]): Promise<string> {
  const { contact, ...profile } = await session.api.profiles.own.query();
  const locked = wording.text("locked");
  if (contact.locked) {
    missing.push({
      what: wording.text("profileName"),
      why: wording.text("why.locked"),
      which: wording.text("contact"),
    });
  }
  const { email, phone, address } = contact.locked ? { email: locked, phone: locked, address: locked } : contact.value;
  return wording.text("profile", { ...profile, email, phone, address, id: session.member.id });
}

async function postsText({ session, wording }: Work): Promise<string> {
  const texts: string[] = [];
  let cursor: number | null = null;
  do {
    const page: Awaited<ReturnType<Session["api"]["board"]["list"]["query"]>> = await session.api.board.list.query({
      authorId: session.member.id,
      cursor,
    });
    texts.push(
      ...page.posts.map((post) => `${wording.date(post.createdAt)} · ${post.title}\n${indented(post.content)}\n`),
    );
    cursor = page.nextCursor;
  } while (cursor !== null);
  return texts.reverse().join("\n");
}

async function* resumed(held: Bytes[], rest: AsyncIterable<Bytes>) {
  yield* held.splice(0);
  yield* rest;
}

/** Says in `missing` which files it could not include, and in `paths` where the others are. */
async function* fileEntries(work: Work, files: StoredFile[], paths: Map<string, string>, missing: MissingItem[]) {
  const { session, wording, signal, advance } = work;
  const nameOf = createNamer();
  let roomBytes = limits.zipFilesBytes;
  advance({ totalBytes: files.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0) });

  for (const file of files) {
    let countedBytes = 0;
    const onProgress = (doneBytes: number) => {
      advance({ doneBytes: doneBytes - countedBytes });
      countedBytes = doneBytes;
    };
    const leaveOut = (why: string) => {
      missing.push({ what: wording.text("filesName"), why, which: visibleName(file.name) });
      advance({ doneBytes: file.sizeBytes - countedBytes, leftOut: 1 });
    };
    if (file.sizeBytes > roomBytes || paths.size === limits.zipFiles) {
      leaveOut(wording.text("tooLarge"));
      continue;
    }
    const content = fileContent(session, file, { signal, onProgress });
    const held: Bytes[] = [];
    try {
      // An entry that has begun cannot be taken back: damage beyond this much fails the whole archive.
      await hold(content, held, limits.blobDownloadBytes);
    } catch (error) {
      if (!isAppError(error, "not_found", "file_missing", "file_damaged")) throw error;
      leaveOut(wording.error(error));
      continue;
    }
    const path = `${wording.text("filesName")}/${nameOf(file.name)}`;
    paths.set(file.id, path);
    roomBytes -= file.sizeBytes;
    yield { path, content: resumed(held, content) };
  }
}

async function* entries(work: Work, withFiles: boolean): AsyncGenerator<ZipEntry> {
  const { session, wording, signal } = work;
  await session.api.ownData.noteExport.mutate({ withFiles });
  const records = await readEverything(work);
  const leftOut: MissingItem[] = [];
  const nameOf = createNamer();
  const textFile = (name: string, content: string) => ({ path: nameOf(`${name}.txt`), content });

  yield textFile(wording.text("profileName"), await profileText(work, leftOut));
  const posts = await postsText(work);
  if (posts) yield textFile(wording.text("postsName"), posts);
  const statement = statementCsv(await readWholeStatement(session, {}, { signal }), wording.statement);
  // Reading it as text drops the byte order mark that spreadsheets need.
  yield { path: nameOf(`${wording.text("statementName")}.csv`), content: `\uFEFF${await statement.text()}` };

  const pieces = records.flatMap(({ opened }) => (opened.ok && withFiles ? piecesOf(opened.content) : []));
  const files = new Map(pieces.flatMap((piece) => (typeof piece === "string" ? [] : [[piece.id, piece] as const])));
  const paths = new Map<string, string>();
  yield* fileEntries(work, [...files.values()], paths, leftOut);

  const parties = records.flatMap((record) => partiesIn(record.circle).concat(authorOf(record) ?? []));
  const known = await partyNames(session, [...new Set(parties)]);
  const names: Names = {
    party: (party) => known.get(party) ?? wording.nameless(party),
    file: ({ id, name }) => paths.get(id) ?? name,
  };
  const circles = await namesOfCircles(work, records);
  for (const { name: kind } of kinds) {
    const own = records.filter(({ field }) => field.kind === kind);
    if (own.length > 0) yield textFile(wording.kind(kind), transcriptOf(own, circles, names, wording));
  }
  yield { path: "records.json", content: recordsJson(records, names) };

  const about = {
    name: session.member.name,
    community: session.community.name,
    date: wording.date(new Date().toISOString()),
  };
  const missing = groupMissing([...unopened(records, circles, names, wording), ...leftOut]);
  work.advance({ missing });
  const readme = [
    wording.text("readme", about),
    !withFiles && wording.text("withoutFiles"),
    missing.length > 0 && missingText(missing, wording),
  ];
  yield textFile(wording.text("readmeName"), `${readme.filter(Boolean).join("\n\n")}\n`);
}

/** The archive is whole only if this ends without throwing. Files pass through a part at a time. */
export function archiveOf(session: Session, wording: Wording, { withFiles, signal, onProgress }: Options) {
  let progress: ArchiveProgress = { records: 0, opened: 0, doneBytes: 0, totalBytes: 0, leftOut: 0, missing: [] };
  function advance(by: Partial<ArchiveProgress>) {
    const { records = 0, opened = 0, doneBytes = 0, totalBytes = 0, leftOut = 0, missing = [] } = by;
    progress = {
      records: progress.records + records,
      opened: progress.opened + opened,
      doneBytes: progress.doneBytes + doneBytes,
      totalBytes: progress.totalBytes + totalBytes,
      leftOut: progress.leftOut + leftOut,
      missing: progress.missing.concat(missing),
    };
    onProgress?.(progress);
  }
  return zipped(entries({ session, wording, signal, advance }, withFiles));
}
