import { useRouter } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { publishPost } from "@/client/board/posts";
import { postCategories, postTypes } from "@/protocol/board/post";
import { limits } from "@/protocol/limits";
import { useSession } from "../session/session";
import { Dialog } from "../ui/dialog";
import { Form, formText, SubmitButton } from "../ui/form";
import { Select } from "../ui/select";
import { Tabs } from "../ui/tabs";
import { TextArea, TextField } from "../ui/text-field";
import type { Post } from "./post-list";
import { useRefreshBoard } from "./use-live-board";

/** Writes a new post, or edits the one given. */
export function PostDialog({ post, onClose }: { post?: Post; onClose: () => void }) {
  const t = useTranslations("board");
  const session = useSession();
  const router = useRouter();
  const refresh = useRefreshBoard();
  const [id] = useState(() => post?.id ?? crypto.randomUUID());
  const [type, setType] = useState(post?.type ?? "offer");
  const [category, setCategory] = useState(post?.category ?? "other");

  async function save(data: FormData) {
    const draft = {
      id,
      type,
      category,
      title: formText(data, "title"),
      content: formText(data, "content"),
      endsOn: formText(data, "endsOn") || null,
    };
    await (post ? session.api.board.edit.mutate(draft) : publishPost(session, draft));
    if (post) await refresh();
    else router.push(`/board/${id}`);
    onClose();
  }

  return (
    <Dialog open onClose={onClose} title={t(post ? "edit" : "new")} description={t("form.public")}>
      <Form onSubmit={save}>
        <Tabs
          label={t("form.type")}
          value={type}
          onChange={setType}
          options={postTypes.map((value) => ({ value, label: t(`types.${value}`) }))}
        />
        <TextField
          label={t("form.title")}
          name="title"
          required
          maxLength={limits.postTitleChars}
          placeholder={t(`form.examples.${type}`)}
          defaultValue={post?.title}
        />
        <TextArea label={t("form.content")} name="content" maxLength={limits.postChars} defaultValue={post?.content} />
        <div className="grid gap-5 sm:grid-cols-2">
          <Select
            label={t("form.category")}
            value={category}
            onChange={setCategory}
            options={postCategories.map((value) => ({ value, label: t(`categories.${value}`) }))}
          />
          <TextField
            label={t("form.endsOn")}
            hint={t("form.endsOnHint")}
            name="endsOn"
            type="date"
            max="9999-12-31"
            defaultValue={post?.endsOn ?? ""}
          />
        </div>
        <SubmitButton>{t(post ? "form.save" : "form.publish")}</SubmitButton>
      </Form>
    </Dialog>
  );
}
