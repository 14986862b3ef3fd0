/**
 * Everything that the member can search, in memory only. What is fetched never depends on the query: even a search for
 * a member's name would tell the server a word that may be in a sealed text.
 */
import { limits } from "@/protocol/limits";
import type { Subject } from "@/protocol/party";
import type { SealedField } from "@/protocol/sealed/field";
import { foldForSearch } from "@/protocol/search-text";
import type { Readable } from "../sealed/opened";
import { type OpenedRecord, readShownRecords, shownFields } from "../sealed/records";
import type { Session } from "../session";
import { matching, mayHoldWords, textsIn } from "./match";

type Searchable = { href: string; text: string; folded: string };
export type MemberEntry = Searchable & { id: string; name: string };
/** `kind`, `circle` and `opened` are null for an ordinary post, which is not sealed. */
export type RecordEntry = Searchable & {
  key: string;
  kind: string | null;
  circle: Subject | null;
  at: string;
  expiresAtMs: number | null;
  opened: Readable<unknown> | null;
};

export type SearchIndex = {
  members: MemberEntry[];
  records: RecordEntry[];
  unreadable: number;
  /** There are more members or posts than are read. */
  partial: boolean;
};

export const emptyIndex: SearchIndex = { members: [], records: [], unreadable: 0, partial: false };

function searchable(href: string, texts: string[]): Searchable {
  const text = texts.filter(Boolean).join(" · ");
  return { href, text, folded: foldForSearch(text) };
}

export const recordKey = (kind: string, id: string) => `${kind} ${id}`;

/** For the records that opened. */
export function entriesOf(field: SealedField, records: OpenedRecord[]): RecordEntry[] {
  const { kind } = field;
  return records.flatMap(({ id, at, href, facts, expiresAtMs, opened }) => {
    if (!opened.ok) return [];
    const found = searchable(href, textsIn(opened.content));
    return [{ ...found, key: recordKey(kind, id), kind, circle: field.circle(facts), at, expiresAtMs, opened }];
  });
}

export function joined(indexes: Partial<SearchIndex>[]): SearchIndex {
  return {
    members: emptyIndex.members.concat(...indexes.map(({ members = [] }) => members)),
    records: emptyIndex.records.concat(...indexes.map(({ records = [] }) => records)),
    unreadable: indexes.reduce((sum, { unreadable = 0 }) => sum + unreadable, 0),
    partial: indexes.some(({ partial }) => partial),
  };
}

/** The two sources that are not a sealed kind. */
export const POSTS = "posts";
const MEMBERS = "members";

/**
 * Builds the index, newest records first, and hands over a new copy after each page.
 * @param wanted Picks the sources by name.
 */
export async function buildIndex(
  session: Session,
  onGrowth: (index: SearchIndex) => void,
  signal?: AbortSignal,
  wanted: (source: string) => boolean = () => true,
) {
  let index = emptyIndex;
  function grow(more: Partial<SearchIndex>) {
    signal?.throwIfAborted();
    index = joined([index, more]);
    onGrowth(index);
  }

  async function addField(field: SealedField) {
    if (!wanted(field.kind)) return;
    for await (const page of readShownRecords(session, field, { signal })) {
      const records = entriesOf(field, page);
      grow({ records, unreadable: page.length - records.length });
    }
  }

  /** `addPage` gives the next page's cursor. */
  async function addList<Cursor>(source: string, addPage: (cursor: Cursor | null) => Promise<Cursor | null>) {
    if (!wanted(source)) return;
    let cursor: Cursor | null = null;
    for (let count = 0; count < limits.searchedListEntries; count += limits.pageSize) {
      cursor = await addPage(cursor);
      if (cursor === null) return;
    }
    grow({ partial: true });
  }

  const outcomes = await Promise.allSettled([
    ...shownFields().filter(mayHoldWords).map(addField),
    addList<string>(MEMBERS, async (cursor) => {
      const { members, nextCursor } = await session.api.profiles.list.query({ cursor });
      grow({
        members: members.map(({ id, name, skills }) => ({ ...searchable(`/members/${id}`, [name, skills]), id, name })),
      });
      return nextCursor;
    }),
    addList<number>(POSTS, async (cursor) => {
      const { posts, nextCursor } = await session.api.board.list.query({ cursor });
      const records = posts.map(({ id, title, content, createdAt: at }) => ({
        ...searchable(`/board/${id}`, [title, content]),
        key: `post ${id}`,
        kind: null,
        circle: null,
        at,
        expiresAtMs: null,
        opened: null,
      }));
      grow({ records });
      return nextCursor;
    }),
  ]);
  // One source that fails leaves the others to finish.
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return index;
}

/** Members by name, and records newest first, each once however many of its fields match. */
export function search({ members, records }: SearchIndex, words: string[]) {
  const distinct = new Map(matching(records, words).map((record) => [record.key, record]));
  return {
    members: matching(members, words),
    records: [...distinct.values()].sort((a, b) => (a.at === b.at ? 0 : a.at < b.at ? 1 : -1)),
  };
}
