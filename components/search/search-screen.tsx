"use client";

import { useDeferredValue, useEffect, useMemo, useState } from "react";
import { Search, SearchX } from "lucide-react";
import { useTranslations } from "use-intl";
import { createLiveIndex } from "@/client/search/live-index";
import { search } from "@/client/search/search-index";
import type { Session } from "@/client/session";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { wordsOf } from "@/protocol/search-text";
import { usePartyNames } from "../keyrings/use-party-names";
import { useSession } from "../session/session";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { Page } from "../ui/page";
import { Progress } from "../ui/progress";
import { ErrorState } from "../ui/query-state";
import { SearchField } from "../ui/text-field";
import { useWatched } from "../ui/use-watched";
import { MemberHits, RecordHits } from "./hits";

/** For coming back from a hit. The address would put the query in the browser's history and the server's hands. */
const lastQueries = new WeakMap<Session, string>();

export function SearchScreen() {
  const t = useTranslations("search");
  const session = useSession();
  const [text, setText] = useState(lastQueries.get(session) ?? "");
  const query = useDeferredValue(text);
  const { index, chats, reading, error, retry } = useSearchIndex();
  const words = useMemo(() => wordsOf(query), [query]);
  const hits = useMemo(() => search(index, words), [index, words]);
  const count = hits.members.length + hits.records.length;
  // Of every record, not only of the hits: asking for those alone would tell the server something of the query.
  const authors = useMemo(() => [...new Set(index.records.flatMap(({ opened }) => opened?.authorId ?? []))], [index]);
  const nameOf = usePartyNames(authors.map(person));

  return (
    <Page title={t("title")}>
      <SearchField
        label={t("label")}
        autoFocus
        spellCheck={false}
        maxLength={limits.searchQueryChars}
        value={text}
        onChange={({ target }) => {
          lastQueries.set(session, target.value);
          setText(target.value);
        }}
      />
      {reading && <Progress label={t("reading")} detail={t("read", { count: index.records.length })} />}
      {error !== undefined && <ErrorState error={error} onRetry={retry} />}
      <p role="status" className="sr-only">
        {words.length > 0 && !reading && t("found", { count })}
      </p>

      {words.length === 0 && (
        <EmptyState icon={Search} title={t("promptTitle")}>
          {t("promptText")}
        </EmptyState>
      )}
      {words.length > 0 && count === 0 && !reading && error === undefined && (
        <EmptyState icon={SearchX} title={t("emptyTitle")}>
          {t("emptyText")}
        </EmptyState>
      )}
      <MemberHits key={`members ${query}`} hits={hits.members} words={words} />
      <RecordHits
        key={`records ${query}`}
        hits={hits.records}
        words={words}
        chats={chats}
        nameOf={(id) => nameOf(person(id))}
      />

      {words.length > 0 && index.unreadable > 0 && <Notice>{t("unreadable", { count: index.unreadable })}</Notice>}
      {words.length > 0 && index.partial && <Notice>{t("partial", { limit: limits.searchedListEntries })}</Notice>}
    </Page>
  );
}

/** Built afresh for each visit, and dropped on leaving. */
function useSearchIndex() {
  const session = useSession();
  const index = useMemo(() => createLiveIndex(session), [session]);
  useEffect(() => index.start(), [index]);
  return { ...useWatched(index), retry: index.refresh };
}
