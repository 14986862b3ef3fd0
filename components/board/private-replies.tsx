import { useState } from "react";
import { useTranslations } from "use-intl";
import { replyToPrivatePost, type PrivateThread } from "@/client/board/private-posts";
import { postCircle, privateReplyBody } from "@/protocol/board/kinds";
import { limits } from "@/protocol/limits";
import { person } from "@/protocol/party";
import { KeyNotices } from "../keyrings/key-notices";
import { usePartyNames } from "../keyrings/use-party-names";
import { usePlainChoice } from "../sealed/plain-choice";
import { SealedText } from "../sealed/sealed-text";
import { useSession } from "../session/session";
import { Section } from "../ui/card";
import { Form, SubmitButton } from "../ui/form";
import { TextArea } from "../ui/text-field";
import { Byline } from "./byline";
import { useRefreshBoard } from "./use-live-board";

const emptyDraft = () => ({ id: crypto.randomUUID(), text: "" });

export function PrivateReplies({ post }: { post: PrivateThread }) {
  const t = useTranslations("board.private");
  const session = useSession();
  const refresh = useRefreshBoard();
  const plain = usePlainChoice(privateReplyBody.kind);
  const nameOf = usePartyNames(post.replies.map(({ authorId }) => person(authorId)));
  const [draft, setDraft] = useState(emptyDraft);

  async function send() {
    await replyToPrivatePost(session, post, draft.text, { id: draft.id, plainConfirmed: plain.confirmed });
    setDraft(emptyDraft());
    await refresh();
  }

  return (
    <Section title={t("replies", { count: post.replies.length })}>
      <ol aria-live="polite" className="flex flex-col gap-4 empty:-mt-4">
        {post.replies.map((reply) => (
          <li key={reply.id} className="flex flex-col gap-1">
            <Byline id={reply.authorId} name={nameOf(person(reply.authorId))} at={reply.createdAt} />
            <div className="ps-10">
              <SealedText opened={reply.body}>{({ text }) => <p className="user-text">{text}</p>}</SealedText>
            </div>
          </li>
        ))}
      </ol>
      <Form onSubmit={send}>
        <KeyNotices subject={postCircle(post.authorId)} />
        <TextArea
          label={t("reply")}
          name="text"
          required
          rows={3}
          maxLength={limits.postChars}
          value={draft.text}
          onChange={(event) => setDraft({ ...draft, text: event.target.value })}
        />
        {plain.control}
        <SubmitButton>{t("sendReply")}</SubmitButton>
      </Form>
    </Section>
  );
}
