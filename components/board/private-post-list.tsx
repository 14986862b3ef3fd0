import { useInfiniteQuery } from "@tanstack/react-query";
import { Lock } from "lucide-react";
import Link from "next/link";
import { useTranslations } from "use-intl";
import { listPrivatePosts } from "@/client/board/private-posts";
import type { Session } from "@/client/session";
import { person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { SealedText } from "../sealed/sealed-text";
import { useReopen } from "../sealed/use-reopen";
import { definePagedQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Badge } from "../ui/badge";
import { List, ListItem } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { LoadMore, QueryState } from "../ui/query-state";
import { Byline } from "./byline";

const postsQuery = definePagedQuery(
  (session: Session, { cursor }: { cursor?: number } = {}) => listPrivatePosts(session, cursor),
  { refreshedWith: "board" },
);

export function ResolvedBadge({ resolved }: { resolved: boolean }) {
  const t = useTranslations("board.private");
  return <Badge tone={resolved ? "success" : "warning"}>{t(resolved ? "resolved" : "open")}</Badge>;
}

export function PrivatePostList() {
  const t = useTranslations("board.private");
  const session = useSession();
  const options = postsQuery(session, {});
  const query = useInfiniteQuery(options);
  useReopen(options.queryKey);
  const posts = query.data?.pages.flatMap((page) => page.posts) ?? [];
  const nameOf = usePartyNames(posts.map(({ authorId }) => person(authorId)));
  const purpose = t(session.member.role === "member" ? "purpose" : "moderatorPurpose");

  return (
    <QueryState query={query}>
      {() =>
        posts.length === 0 ? (
          <EmptyState icon={Lock} title={t("none")}>
            {purpose}
          </EmptyState>
        ) : (
          <>
            <p className="text-muted">{purpose}</p>
            <List>
              {posts.map((post) => (
                <ListItem key={post.id}>
                  <div className="flex min-w-0 flex-1 flex-col gap-2">
                    <Link href={`/board/private/${post.id}`} prefetch={false} className="after:absolute after:inset-0">
                      <SealedText opened={post.body}>
                        {({ title }) => <span className="user-text text-lg font-semibold">{title}</span>}
                      </SealedText>
                    </Link>
                    <Byline id={post.authorId} name={nameOf(person(post.authorId))} at={post.createdAt}>
                      {t("replies", { count: post.replyCount })}
                    </Byline>
                  </div>
                  <ResolvedBadge resolved={post.resolved} />
                </ListItem>
              ))}
            </List>
            <LoadMore query={query} />
          </>
        )
      }
    </QueryState>
  );
}
