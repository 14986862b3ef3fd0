import { SearchX, StickyNote } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { postCategories, postTypes, type PostDraft } from "@/protocol/board/post";
import { limits } from "@/protocol/limits";
import { EmptyState } from "../ui/empty-state";
import { Select } from "../ui/select";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { PostList } from "./post-list";

export function PostSearch({ authorId }: { authorId?: string }) {
  const t = useTranslations("board");
  const [text, setText] = useState("");
  const [type, setType] = useState<PostDraft["type"] | "">("");
  const [category, setCategory] = useState<PostDraft["category"] | "">("");
  const query = useDebounced(text.trim());
  const why = query || type || category ? "noMatch" : authorId ? "noneOwn" : "none";

  return (
    <>
      <div role="search" className="grid grid-cols-2 gap-2 sm:grid-cols-[2fr_1.2fr_1.2fr]">
        <SearchField
          label={t("search")}
          className="max-sm:col-span-2"
          value={text}
          maxLength={limits.searchQueryChars}
          onChange={(event) => setText(event.target.value)}
        />
        <Select
          label={t("filter.type")}
          hideLabel
          value={type}
          onChange={setType}
          options={[
            { value: "", label: t("filter.anyType") },
            ...postTypes.map((value) => ({ value, label: t(`filter.${value}`) })),
          ]}
        />
        <Select
          label={t("filter.category")}
          hideLabel
          value={category}
          onChange={setCategory}
          options={[
            { value: "", label: t("filter.anyCategory") },
            ...postCategories.map((value) => ({ value, label: t(`categories.${value}`) })),
          ]}
        />
      </div>
      <PostList
        filter={{ query, authorId, type: type || undefined, category: category || undefined }}
        empty={
          <EmptyState icon={why === "noMatch" ? SearchX : StickyNote} title={t(`${why}.title`)}>
            {t(`${why}.body`)}
          </EmptyState>
        }
      />
    </>
  );
}
