"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { ScrollText } from "lucide-react";
import { useTimeZone, useTranslations } from "use-intl";
import type { AuditFilter } from "@/protocol/audit/filter";
import { dayStart } from "@/protocol/calendar";
import { LockedNotice } from "../at-rest/locked-notice";
import { useTRPC } from "../session/session";
import { EmptyState } from "../ui/empty-state";
import { SubPage } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { EntryList } from "./entry-list";
import { ExportSection } from "./export-section";
import { FilterFields } from "./filter-fields";
import { type Choices, useChoices } from "./use-choices";

/** A date field reports the years 2, 20 and 202 while 2026 is being typed. */
const isWholeDay = (day: string) => /^[1-9]\d{3}-/.test(day);

function toFilter({ member, action, from, to }: Choices, timeZone: string | undefined): AuditFilter {
  return {
    ...(member && { memberId: member.id }),
    ...(action && { action }),
    ...(isWholeDay(from) && { from: dayStart(from, timeZone).toISOString() }),
    ...(isWholeDay(to) && { before: dayStart(to, timeZone, 1).toISOString() }),
  };
}

export function AuditScreen() {
  const t = useTranslations("audit");
  const [choices, setChoices] = useChoices();
  const filter = toFilter(choices, useTimeZone());
  const list = useInfiniteQuery(
    useTRPC().audit.list.infiniteQueryOptions(filter, {
      getNextPageParam: (page) => page.nextCursor,
      placeholderData: keepPreviousData,
    }),
  );
  const names = Object.fromEntries(list.data?.pages.flatMap(({ named }) => Object.entries(named)) ?? []);
  const member = choices.member && { ...choices.member, name: names[choices.member.id]?.name ?? choices.member.name };

  return (
    <SubPage title={t("title")} description={t("description")}>
      <LockedNotice />
      <FilterFields choices={{ ...choices, member }} onChange={setChoices} />
      <QueryState query={list}>
        {({ pages }) => {
          const entries = pages.flatMap((page) => page.entries);
          return entries.length > 0 ? (
            <EntryList
              entries={entries}
              names={names}
              onChooseMember={(chosen) => setChoices({ ...choices, member: chosen })}
            />
          ) : (
            <EmptyState icon={ScrollText} title={t("empty.title")}>
              {t("empty.body")}
            </EmptyState>
          );
        }}
      </QueryState>
      <LoadMore query={list} />
      <ExportSection filter={filter} />
    </SubPage>
  );
}
