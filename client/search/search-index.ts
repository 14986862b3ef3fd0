/**
 * Everything that the member can search, in memory only. What is fetched never depends on the query: even a search for
 * a member's name would tell the server a word that may be in a sealed text.
 */
import { limits } from "@/protocol/limits";
import { sealedFields } from "@/protocol/registry";
import type { SealedField } from "@/protocol/sealed-field";
import { foldForSearch } from "@/protocol/search-text";
import type { Readable } from "../sealed/opened";
import { readRecords } from "../sealed/records";
import type { Session } from "../session";
import { matching } from "./match";
import { mayHoldWords, textsIn } from "./texts";

type Searchable = { href: string; text: string; folded: string };
export type MemberEntry = Searchable & { id: string; name: string };
/** `kind` and `opened` are null for an ordinary post, which is not sealed. */
export type RecordEntry = Searchable & {
  key: string;
  kind: string | null;
  at: string;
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

/** Builds the index, newest records first, and hands over a new copy after each page. */
export async function buildIndex(session: Session, onGrowth: (index: SearchIndex) => void, signal?: AbortSignal) {
  let index = emptyIndex;
  function grow({ members = [], records = [], unreadable = 0, partial = false }: Partial<SearchIndex>) {
    signal?.throwIfAborted();
    index = {
      members: index.members.concat(members),
      records: index.records.concat(records),
      unreadable: index.unreadable + unreadable,
      partial: index.partial || partial,
    };
    onGrowth(index);
  }

  async function addField(field: SealedField) {
    const { kind } = field;
    for await (const page of readRecords(session, field, { signal })) {
      const records = page.flatMap(({ id, at, href, opened }) =>
        opened.ok ? [{ ...searchable(href, textsIn(opened.content)), key: `${kind} ${id}`, kind, at, opened }] : [],
      );
      grow({ records, unreadable: page.length - records.length });
    }
  }

  /** `addPage` gives the next page's cursor. */
  async function addList<Cursor>(addPage: (cursor: Cursor | null) => Promise<Cursor | null>) {
    let cursor: Cursor | null = null;
    for (let count = 0; count < limits.searchedListEntries; count += limits.pageSize) {
      cursor = await addPage(cursor);
      if (cursor === null) return;
    }
    grow({ partial: true });
  }

  const outcomes = await Promise.allSettled([
    ...sealedFields.filter(mayHoldWords).map(addField),
    addList<string>(async (cursor) => {
      const { members, nextCursor } = await session.api.profiles.list.query({ cursor });
      grow({
        members: members.map(({ id, name, skills }) => ({ ...searchable(`/members/${id}`, [name, skills]), id, name })),
      });
      return nextCursor;
    }),
    addList<number>(async (cursor) => {
      const { posts, nextCursor } = await session.api.board.list.query({ cursor });
      const records = posts.map(({ id, title, content, createdAt: at }) => ({
        ...searchable(`/board/${id}`, [title, content]),
        key: `post ${id}`,
        kind: null,
        at,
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
