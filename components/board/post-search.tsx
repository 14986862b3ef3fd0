import { SearchX, StickyNote } from "lucide-react";
import { useEffect } from "react";
import { useTranslations } from "use-intl";
import { postCategories, postTypes, type PostDraft } from "@/protocol/board/post";
import { limits } from "@/protocol/limits";
import { remembered } from "../session/remembered";
import { EmptyState } from "../ui/empty-state";
import { Select } from "../ui/select";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { PostList } from "./post-list";

type Filter = { text: string; type: PostDraft["type"] | ""; category: PostDraft["category"] | "" };

const noFilter: Filter = { text: "", type: "", category: "" };
const useFilters = remembered({ "/board": noFilter, "/board/mine": noFilter });

/** Where a post's link back leads. */
export const useLastList = remembered({ href: "/board" });

export function PostSearch({ authorId }: { authorId?: string }) {
  const t = useTranslations("board");
  const href = authorId ? "/board/mine" : "/board";
  const [{ [href]: filter }, setFilters] = useFilters();
  const change = (changes: Partial<Filter>) => setFilters({ [href]: { ...filter, ...changes } });
  const [, setLastList] = useLastList();
  useEffect(() => setLastList({ href }), [setLastList, href]);
  const { text, type, category } = filter;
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
          onChange={(event) => change({ text: event.target.value })}
        />
        <Select
          label={t("filter.type")}
          hideLabel
          value={type}
          onChange={(chosen) => change({ type: chosen })}
          options={[
            { value: "", label: t("filter.anyType") },
            ...postTypes.map((value) => ({ value, label: t(`filter.${value}`) })),
          ]}
        />
        <Select
          label={t("filter.category")}
          hideLabel
          value={category}
          onChange={(chosen) => change({ category: chosen })}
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
