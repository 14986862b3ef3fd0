"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams } from "next/navigation";
import { useTranslations } from "use-intl";
import { loadPrivatePost, type PrivateThread } from "@/client/board/private-posts";
import { moderatorNote, postCircle } from "@/protocol/board/kinds";
import { person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { NoteSection } from "../sealed/sealed-note";
import { SealedText } from "../sealed/sealed-text";
import { useReopen } from "../sealed/use-reopen";
import { WhoCanRead } from "../sealed/who-can-read";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Actions } from "../ui/button";
import { Card } from "../ui/card";
import { Heading } from "../ui/heading";
import { Page } from "../ui/page";
import { QueryState } from "../ui/query-state";
import { Byline } from "./byline";
import { DeletePostButton, useDeletion } from "./delete-post-button";
import { ResolvedBadge } from "./private-post-list";
import { PrivateReplies } from "./private-replies";
import { ReportedMessage } from "./reported-message";
import { useLiveBoard, useRefreshBoard } from "./use-live-board";

const postQuery = defineQuery(loadPrivatePost, { refreshedWith: "board" });

export function PrivatePostScreen() {
  const t = useTranslations("board");
  const { id } = useParams<{ id: string }>();
  const session = useSession();
  const { api, member } = session;
  const refresh = useRefreshBoard();
  const options = postQuery(session, id);
  const deletion = useDeletion(() => api.board.deletePrivate.mutate({ id }));
  const query = useQuery({ ...options, enabled: !deletion.gone });
  const moderates = member.role !== "member";
  useReopen(options.queryKey);
  useLiveBoard();

  return (
    <Page
      title={t("private.title")}
      back={{ href: "/board/private", label: t("title") }}
      actions={query.data && <ResolvedBadge resolved={query.data.resolved} />}
    >
      <QueryState query={query}>
        {(post) => (
          <>
            <PostBody post={post} />
            <PrivateReplies post={post} />
            {moderates && (
              <NoteSection
                title={t("private.note")}
                description={t("private.noteHint")}
                note={post.moderatorNote}
                field={moderatorNote}
                record={{ id, facts: { authorId: post.authorId } }}
                queryKey={options.queryKey}
              />
            )}
            <Actions>
              {moderates && (
                <ActionButton onAction={() => api.board.resolve.mutate({ id, resolved: !post.resolved }).then(refresh)}>
                  {t(post.resolved ? "private.reopen" : "private.resolve")}
                </ActionButton>
              )}
              {post.authorId === member.id && (
                <DeletePostButton warning={t("deletion.private")} returnTo="/board/private" deletion={deletion} />
              )}
            </Actions>
          </>
        )}
      </QueryState>
    </Page>
  );
}

function PostBody({ post }: { post: PrivateThread }) {
  const t = useTranslations("board.report");
  const author = person(post.authorId);
  const nameOf = usePartyNames([author]);
  return (
    <Card className="flex flex-col gap-4">
      <Byline id={post.authorId} name={nameOf(author)} at={post.createdAt} linked />
      <SealedText opened={post.body}>
        {({ title, text, report }) => (
          <div className="flex flex-col gap-3">
            <Heading className="user-text text-xl font-semibold">{title}</Heading>
            {report && <ReportedMessage report={report} />}
            {report && <p className="text-sm text-muted">{t("unproven")}</p>}
            <p className="user-text empty:hidden">{text}</p>
          </div>
        )}
      </SealedText>
      {!(post.body.ok && post.body.mode === "plain") && <WhoCanRead subject={postCircle(post.authorId)} />}
    </Card>
  );
}
