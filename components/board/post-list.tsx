import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import { HandHeart, HandHelping, Megaphone } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { useFormatter, useTranslations } from "use-intl";
import type { AppRouter } from "@/server/router";
import { useTRPC } from "../session/session";
import { Badge } from "../ui/badge";
import { Card } from "../ui/card";
import { Heading } from "../ui/heading";
import { LoadMore, QueryState } from "../ui/query-state";
import { Byline } from "./byline";

export type Post = inferRouterOutputs<AppRouter>["board"]["get"];

const typeLooks = {
  offer: { tone: "accent", icon: HandHeart },
  request: { tone: "warning", icon: HandHelping },
  announcement: { tone: "neutral", icon: Megaphone },
} as const;

export function PostLabels({ post }: { post: Post }) {
  const t = useTranslations("board");
  const { dateTime } = useFormatter();
  // A calendar day, the same in every time zone.
  const date = post.endsOn && dateTime(new Date(post.endsOn), { dateStyle: "medium", timeZone: "UTC" });
  return (
    <p className="flex flex-wrap items-center gap-x-3 gap-y-1 text-sm text-muted">
      <Badge {...typeLooks[post.type]}>{t(`types.${post.type}`)}</Badge>
      <span>{t(`categories.${post.category}`)}</span>
      {date && !post.ended && <span>{t("until", { date })}</span>}
      {date && post.ended && <Badge>{t("ended", { date })}</Badge>}
      {post.closed && <Badge>{t("closed")}</Badge>}
    </p>
  );
}

function PostCard({ post }: { post: Post }) {
  return (
    <Card className="relative flex h-full flex-col gap-2 transition hover:border-edge sm:p-5">
      <PostLabels post={post} />
      <Heading className="user-text text-lg/snug font-semibold">
        <Link href={`/board/${post.id}`} prefetch={false} className="after:absolute after:inset-0">
          {post.title}
        </Link>
      </Heading>
      <p className="user-text line-clamp-3 text-muted empty:hidden">{post.content}</p>
      <div className="mt-auto pt-2">
        <Byline {...post.author} at={post.createdAt} />
      </div>
    </Card>
  );
}

export function PostList({
  filter,
  empty,
}: {
  filter: inferRouterInputs<AppRouter>["board"]["list"];
  empty: ReactNode;
}) {
  const trpc = useTRPC();
  const query = useInfiniteQuery(
    trpc.board.list.infiniteQueryOptions(filter, {
      getNextPageParam: (page) => page.nextCursor,
      placeholderData: keepPreviousData,
    }),
  );
  return (
    <QueryState query={query}>
      {({ pages }) => {
        const posts = pages.flatMap((page) => page.posts);
        if (posts.length === 0) return <div role="status">{empty}</div>;
        return (
          <>
            <ul className="grid grid-cols-1 gap-3 sm:grid-cols-2">
              {posts.map((post) => (
                <li key={post.id}>
                  <PostCard post={post} />
                </li>
              ))}
            </ul>
            <LoadMore query={query} />
          </>
        );
      }}
    </QueryState>
  );
}
