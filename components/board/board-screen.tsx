"use client";

import { useQuery } from "@tanstack/react-query";
import { Lock, Plus } from "lucide-react";
import { usePathname } from "next/navigation";
import { useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { useSession, useTRPC } from "../session/session";
import { Button } from "../ui/button";
import { Page } from "../ui/page";
import { SubNavigation } from "../ui/tabs";
import { PostDialog } from "./post-dialog";
import { PostSearch } from "./post-search";
import { PrivatePostDialog } from "./private-post-dialog";
import { PrivatePostList } from "./private-post-list";
import { useLiveBoard } from "./use-live-board";

function BoardFrame({ children }: { children: ReactNode }) {
  const t = useTranslations("board");
  const trpc = useTRPC();
  const { member } = useSession();
  const isPrivate = usePathname() === "/board/private";
  const [writing, setWriting] = useState(false);
  const unresolved = useQuery(
    trpc.board.countUnresolved.queryOptions(undefined, { enabled: member.role !== "member" }),
  );
  const WriteDialog = isPrivate ? PrivatePostDialog : PostDialog;
  useLiveBoard();

  const write = (
    <Button variant="primary" icon={isPrivate ? Lock : Plus} onClick={() => setWriting(true)}>
      {t(isPrivate ? "private.new" : "new")}
    </Button>
  );
  const links = [
    { href: "/board", label: t("views.all") },
    { href: "/board/mine", label: t("views.mine") },
    { href: "/board/private", label: t("views.private", { unresolved: unresolved.data ?? 0 }) },
  ];
  return (
    <Page title={t("title")} actions={write}>
      <SubNavigation label={t("views.label")} links={links} />
      {children}
      {writing && <WriteDialog onClose={() => setWriting(false)} />}
    </Page>
  );
}

export function BoardScreen() {
  return (
    <BoardFrame>
      <PostSearch />
    </BoardFrame>
  );
}

export function OwnPostsScreen() {
  const { member } = useSession();
  return (
    <BoardFrame>
      <PostSearch authorId={member.id} />
    </BoardFrame>
  );
}

export function PrivatePostsScreen() {
  return (
    <BoardFrame>
      <PrivatePostList />
    </BoardFrame>
  );
}
