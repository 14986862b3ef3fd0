import { createContext, use, useLayoutEffect, useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";

const SetTitle = createContext<(title: string) => void>(() => {});
const SetCount = createContext<(count: number) => void>(() => {});

/** Owns the one `<title>`, which the page and the unread count share. */
export function DocumentTitleProvider({ children }: { children: ReactNode }) {
  const t = useTranslations("common");
  const [title, setTitle] = useState("");
  const [count, setCount] = useState(0);
  return (
    <SetTitle value={setTitle}>
      <title>{`${count > 0 ? `(${count}) ` : ""}${title && `${title} · `}${t("product")}`}</title>
      <SetCount value={setCount}>{children}</SetCount>
    </SetTitle>
  );
}

/** Browsers keep titles in their history, so never pass opened content. */
export function useDocumentTitle(title: string) {
  const setTitle = use(SetTitle);
  useLayoutEffect(() => {
    setTitle(title);
    return () => setTitle("");
  }, [setTitle, title]);
}

export function useTitleCount(count: number) {
  const setCount = use(SetCount);
  useLayoutEffect(() => {
    setCount(count);
    return () => setCount(0);
  }, [setCount, count]);
}
