"use client";

import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { SearchX, UserPlus } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { splitSkills } from "@/protocol/profiles/profile";
import { remembered } from "../session/remembered";
import { useSession, useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { LinkButton } from "../ui/button";
import { List, ListItem } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { Page } from "../ui/page";
import { LoadMore, QueryState } from "../ui/query-state";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { MemberBadges } from "./member-badges";

const useSearch = remembered({ text: "" });

export function DirectoryScreen() {
  const t = useTranslations("profiles");
  const trpc = useTRPC();
  const { member: viewer } = useSession();
  const [{ text }, setSearch] = useSearch();
  const query = useInfiniteQuery(
    trpc.profiles.list.infiniteQueryOptions(
      { query: useDebounced(text.trim()) },
      { getNextPageParam: (page) => page.nextCursor, placeholderData: keepPreviousData },
    ),
  );
  const members = query.data?.pages.flatMap((page) => page.members) ?? [];
  const invite = viewer.role === "admin" && (
    <LinkButton href="/admin" icon={UserPlus}>
      {t("invite")}
    </LinkButton>
  );

  return (
    <Page title={t("title")} actions={invite}>
      <SearchField
        label={t("search")}
        value={text}
        maxLength={limits.searchQueryChars}
        onChange={(event) => setSearch({ text: event.target.value })}
      />
      <QueryState query={query}>
        {() =>
          members.length === 0 ? (
            <div role="status">
              <EmptyState icon={SearchX} title={t("noMatch.title")}>
                {t("noMatch.body")}
              </EmptyState>
            </div>
          ) : (
            <List className="overflow-hidden">
              {members.map(({ id, name, skills, role, status }) => (
                <ListItem key={id} className="flex-wrap hover:bg-sunken">
                  <Avatar id={id} name={name} />
                  <div className="min-w-0 grow basis-32">
                    <Link
                      href={`/members/${id}`}
                      prefetch={false}
                      className="font-semibold wrap-anywhere after:absolute after:inset-0"
                    >
                      <bdi>{name}</bdi>
                    </Link>
                    <p dir="auto" className="truncate text-left text-sm text-muted">
                      {splitSkills(skills).join(" · ")}
                    </p>
                  </div>
                  <MemberBadges role={role} invited={status === "invited"} />
                </ListItem>
              ))}
            </List>
          )
        }
      </QueryState>
      <LoadMore query={query} />
    </Page>
  );
}
