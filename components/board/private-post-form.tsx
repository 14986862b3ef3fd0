import { useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { createPrivatePost } from "@/client/board/private-posts";
import { postCircle, privatePostBody, type PrivatePostContent } from "@/protocol/board/kinds";
import { KeyNotices } from "../keyrings/key-notices";
import { usePlainChoice } from "../sealed/plain-choice";
import { WhoCanRead } from "../sealed/who-can-read";
import { useSession } from "../session/session";
import { Form, SubmitButton } from "../ui/form";

type PrivatePostFormProps = {
  toContent: (data: FormData) => PrivatePostContent | Promise<PrivatePostContent>;
  onSent: (href: string, sent: PrivatePostContent) => void;
  children: ReactNode;
};

/** Seals what its fields hold for the moderators. */
export function PrivatePostForm({ toContent, onSent, children }: PrivatePostFormProps) {
  const t = useTranslations("board.private");
  const session = useSession();
  const plain = usePlainChoice(privatePostBody.kind);
  const [id] = useState(() => crypto.randomUUID());
  const subject = postCircle(session.member.id);

  async function send(data: FormData) {
    const { content } = await createPrivatePost(session, await toContent(data), {
      id,
      plainConfirmed: plain.confirmed,
    });
    onSent(`/board/private/${id}`, content);
  }

  return (
    <Form onSubmit={send}>
      <KeyNotices subject={subject} />
      {children}
      {!plain.confirmed && <WhoCanRead subject={subject} />}
      {plain.control}
      <SubmitButton>{t("send")}</SubmitButton>
    </Form>
  );
}
