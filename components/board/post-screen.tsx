"use client";

import { useQuery } from "@tanstack/react-query";
import { Clock, MessageCircle, Pencil } from "lucide-react";
import { useParams } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { payLink } from "@/protocol/ledger/pay-link";
import { useSession, useTRPC } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Actions, Button, LinkButton } from "../ui/button";
import { Card } from "../ui/card";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { useToast } from "../ui/toast";
import { Byline } from "./byline";
import { DeletePostButton, useDeletion } from "./delete-post-button";
import { PostDialog } from "./post-dialog";
import { PostLabels, type Post } from "./post-list";
import { useLastList } from "./post-search";
import { useLiveBoard, useRefreshBoard } from "./use-live-board";

export function PostScreen() {
  const t = useTranslations("board");
  const { id } = useParams<{ id: string }>();
  const { api, member } = useSession();
  const deletion = useDeletion(() => api.board.delete.mutate({ id }));
  const query = useQuery(useTRPC().board.get.queryOptions({ id }, { enabled: !deletion.gone }));
  const [list] = useLastList();
  useLiveBoard();

  return (
    <Page title={query.data?.title ?? t("post")} back={{ href: list.href, label: t("title") }}>
      <QueryState query={query}>
        {(post) => {
          const own = post.author.id === member.id;
          return (
            <>
              <Card className="flex flex-col gap-4">
                <PostLabels post={post} />
                <p className="user-text text-lg empty:hidden">{post.content}</p>
                <Byline {...post.author} at={post.createdAt} linked>
                  {post.edited && t("edited")}
                </Byline>
              </Card>
              <Actions>
                {own ? <AuthorActions post={post} /> : <ReaderActions post={post} />}
                {(own || member.role !== "member") && (
                  <DeletePostButton
                    warning={t(own ? "deletion.own" : "deletion.moderated")}
                    returnTo={list.href}
                    deletion={deletion}
                  />
                )}
              </Actions>
            </>
          );
        }}
      </QueryState>
    </Page>
  );
}

function ReaderActions({ post }: { post: Post }) {
  const t = useTranslations("board");
  return (
    <>
      <LinkButton href={`/chat/with/${post.author.id}`} variant="primary" icon={MessageCircle}>
        {t("answer")}
      </LinkButton>
      {post.type !== "request" && (
        <LinkButton href={payLink({ to: post.author.id, description: post.title })} icon={Clock}>
          {t("pay")}
        </LinkButton>
      )}
    </>
  );
}

function AuthorActions({ post }: { post: Post }) {
  const t = useTranslations("board");
  const { api } = useSession();
  const refresh = useRefreshBoard();
  const [editing, setEditing] = useState(false);
  const toast = useToast();
  const onBoard = !post.closed && !post.ended;

  async function toggle() {
    await api.board.close.mutate({ id: post.id, closed: onBoard });
    if (post.ended) toast(t("reopenedWithoutEnd"));
    await refresh();
  }

  return (
    <>
      {post.type === "request" && (
        <LinkButton href={payLink({ to: "", description: post.title })} variant="primary" icon={Clock}>
          {t("payHelper")}
        </LinkButton>
      )}
      <Button icon={Pencil} onClick={() => setEditing(true)}>
        {t("edit")}
      </Button>
      <ActionButton onAction={toggle}>{t(onBoard ? "close" : "reopen")}</ActionButton>
      {editing && <PostDialog post={post} onClose={() => setEditing(false)} />}
    </>
  );
}
