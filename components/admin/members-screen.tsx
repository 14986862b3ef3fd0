"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { UserPlus, Users } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { memberViews } from "@/protocol/admin/members";
import { limits } from "@/protocol/limits";
import { LockedNotice } from "../at-rest/locked-notice";
import { remembered } from "../session/remembered";
import { useTRPC } from "../session/session";
import { Button } from "../ui/button";
import { List } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { SubPage } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { Select } from "../ui/select";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { InviteDialog } from "./invite-dialog";
import { MemberRow } from "./member-row";

const useSearch = remembered({ text: "" });

export function MembersScreen() {
  const t = useTranslations("admin.members");
  // In the address, so that notices and the health page can lead to a part of the list.
  const wanted = useSearchParams().get("view");
  const view = memberViews.find((name) => name === wanted) ?? "all";
  const [{ text }, setSearch] = useSearch();
  const [inviting, setInviting] = useState(false);
  const query = useDebounced(text).trim();
  const list = useInfiniteQuery(
    useTRPC().admin.members.infiniteQueryOptions(
      { query, view },
      { getNextPageParam: (page) => page.nextCursor, placeholderData: keepPreviousData },
    ),
  );

  return (
    <SubPage
      title={t("title")}
      actions={
        <Button variant="primary" icon={UserPlus} onClick={() => setInviting(true)}>
          {t("invite")}
        </Button>
      }
    >
      <LockedNotice />
      <div className="grid grid-cols-1 items-end gap-3 sm:grid-cols-[2fr_1fr]">
        <SearchField
          label={t("search")}
          placeholder={t("searchHint")}
          maxLength={limits.emailChars}
          value={text}
          onChange={(event) => setSearch({ text: event.target.value })}
        />
        <Select
          label={t("view")}
          value={view}
          options={memberViews.map((value) => ({ value, label: t(`views.${value}`) }))}
          onChange={(value) => history.replaceState(null, "", `?view=${value}`)}
        />
      </div>
      <QueryState query={list}>
        {({ pages }) => {
          const members = pages.flatMap((page) => page.members);
          return members.length === 0 ? (
            <EmptyState icon={Users} title={t("empty")}>
              {t(query ? "emptySearch" : "emptyView")}
            </EmptyState>
          ) : (
            <>
              <p role="status" className="-mb-3 text-sm text-muted">
                {t("count", { count: pages[0]?.total ?? 0 })}
              </p>
              <List aria-label={t("title")}>
                {members.map((member) => (
                  <MemberRow key={member.id} member={member} />
                ))}
              </List>
            </>
          );
        }}
      </QueryState>
      <LoadMore query={list} />
      <InviteDialog open={inviting} onClose={() => setInviting(false)} />
    </SubPage>
  );
}
