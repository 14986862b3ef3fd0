/** Writes the records of any registered field as text that a person can read, and as JSON. */
import { type StoredFile, storedFileSchema } from "@/protocol/files/stored-file";
import { showAmount } from "@/protocol/ledger/amount";
import { type PartyId, partiesIn, person, type Subject } from "@/protocol/party";
import type { SealedField } from "@/protocol/sealed/field";
import type { OpenedRecord } from "../sealed/records";
import { removedFilesIn } from "../sealed/removed-files";
import type { MissingItem } from "./missing";
import type { Wording } from "./wording";

export type ExportedRecord = OpenedRecord & { field: SealedField; circle: Subject };

export type Names = {
  party(party: PartyId): string;
  /** Where the file is in the archive, or its name if it is not. */
  file(file: StoredFile): string;
};

/** The strings and files in a field's content. A file's key and thumbnail are neither. */
export function piecesOf(content: unknown): (string | StoredFile)[] {
  if (typeof content === "string") return content === "" ? [] : [content];
  if (typeof content !== "object" || content === null) return [];
  const file = asFile(content);
  return file
    ? [file]
    : Object.entries(content).flatMap(([key, value]) => (key === "thumbnail" ? [] : piecesOf(value)));
}

function asFile(value: unknown): StoredFile | undefined {
  const mayBe = typeof value === "object" && value !== null && "digests" in value;
  return mayBe ? storedFileSchema.safeParse(value).data : undefined;
}

/** A group is called by the name that was sealed for it. */
export function circleNames(records: ExportedRecord[]): Map<Subject, string> {
  const named = records.flatMap(({ circle, opened }) => {
    const content = opened.ok ? opened.content : null;
    const name = typeof content === "object" && content !== null && "name" in content && content.name;
    return typeof name === "string" ? [[circle, name] as const] : [];
  });
  return new Map(named.reverse());
}

export const authorOf = ({ opened }: OpenedRecord) => (opened.ok && opened.authorId ? person(opened.authorId) : null);

function markOf(record: OpenedRecord, names: Names, { text }: Wording): string {
  const { opened } = record;
  const author = authorOf(record);
  if (!opened.ok) return text("unreadable");
  if (!author) return text("plain");
  if (opened.mode === "sealedLater") return text("sealedLater", { name: names.party(author) });
  return opened.unconfirmed ? text("unconfirmed", { name: names.party(author) }) : names.party(author);
}

/** Every line of what members wrote is indented, so that none can pass for a heading or for someone else's entry. */
export const indented = (text: string) => text.replace(/^/gm, "    ");

const oldestFirst = (a: OpenedRecord, b: OpenedRecord) => Date.parse(a.at) - Date.parse(b.at);

const titleOf = (circle: Subject, circles: Map<Subject, string>, names: Names, wording: Wording) =>
  circles.get(circle) ?? wording.list(partiesIn(circle).map(names.party));

/** The records that did not open, oldest first. */
export function unopened(records: ExportedRecord[], circles: Map<Subject, string>, names: Names, wording: Wording) {
  return records.toSorted(oldestFirst).flatMap(({ field, at, circle, opened }): MissingItem[] => {
    if (opened.ok) return [];
    const which = [wording.date(at), titleOf(circle, circles, names, wording)].filter(Boolean).join(" · ");
    return [{ what: wording.kind(field.kind), why: wording.text(`why.${opened.reason}`), which }];
  });
}

/** One kind's records, oldest first, under a heading for each set of readers. */
export function transcriptOf(records: ExportedRecord[], circles: Map<Subject, string>, names: Names, wording: Wording) {
  const sections = new Map<Subject, string[]>();
  for (const record of records.toSorted(oldestFirst)) {
    const { circle, opened, facts } = record;
    const title = titleOf(circle, circles, names, wording);
    const lines = sections.get(circle) ?? [`== ${title.replace(/\s+/g, " ")} ==`];
    const amount = typeof facts.amountMinutes === "number" ? [showAmount(facts.amountMinutes)] : [];
    const pieces = piecesOf(opened.ok ? opened.content : null).map((piece) =>
      indented(typeof piece === "string" ? piece : wording.text("file", { name: names.file(piece) })),
    );
    const count = opened.ok ? removedFilesIn(opened.content) : 0;
    if (count > 0) pieces.push(indented(wording.text("removedFiles", { count })));
    lines.push("", [wording.date(record.at), ...amount, markOf(record, names, wording)].join(" · "), ...pieces);
    sections.set(circle, lines);
  }
  return `${[...sections.values()].map((lines) => lines.join("\n")).join("\n\n\n")}\n`;
}

/** For programs. It holds no keys. */
export function recordsJson(records: ExportedRecord[], names: Names): string {
  const rows = records.map(({ field, id, at, facts, opened }) => ({
    kind: field.kind,
    field: field.name,
    id,
    at,
    facts,
    ...(opened.ok
      ? { mode: opened.mode, authorId: opened.authorId, unconfirmed: opened.unconfirmed, content: opened.content }
      : { unreadable: opened.reason }),
  }));
  const withoutKeys = (_: string, value: unknown) => {
    const file = asFile(value);
    return file ? { name: file.name, type: file.type, sizeBytes: file.sizeBytes, path: names.file(file) } : value;
  };
  return JSON.stringify(rows, withoutKeys, 2);
}
