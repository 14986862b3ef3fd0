import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { isAppError } from "@/protocol/errors";
import { Button } from "./button";
import { Notice } from "./notice";
import { useErrorText } from "./use-error-text";

export function Loading({ label }: { label?: string }) {
  const t = useTranslations("common");
  return (
    <p role="status" className="m-auto flex items-center justify-center gap-2.5 py-10 text-muted">
      <LoaderCircle aria-hidden className="size-5 animate-spin" />
      {label ?? t("loading")}
    </p>
  );
}

type ErrorStateProps = { error: unknown; onRetry?: () => unknown; withReference?: boolean };

export function ErrorState({ error, onRetry, withReference = true }: ErrorStateProps) {
  const t = useTranslations("common");
  const errorText = useErrorText();
  const retry = onRetry && (
    <Button size="sm" onClick={() => onRetry()}>
      {t("retry")}
    </Button>
  );
  return (
    <Notice tone="danger" action={retry}>
      <p>{errorText(error)}</p>
      {withReference && isAppError(error) && error.requestId && (
        <p className="mt-1 text-xs text-muted wrap-anywhere">{t("requestId", { id: error.requestId })}</p>
      )}
    </Notice>
  );
}

type Query<Data> = { data: Data | undefined; error: unknown; refetch: () => unknown };

/** Data that has loaded stays on show when a refresh fails, unless the server now withholds it. */
export function QueryState<Data>({ query, children }: { query: Query<Data>; children: (data: Data) => ReactNode }) {
  if (query.data !== undefined && !isAppError(query.error, "not_found", "forbidden")) return children(query.data);
  return query.error ? <ErrorState error={query.error} onRetry={query.refetch} /> : <Loading />;
}

type PagedQuery = {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  isFetchNextPageError: boolean;
  error: unknown;
  fetchNextPage: () => unknown;
};

export function LoadMore({ query }: { query: PagedQuery }) {
  const t = useTranslations("common");
  if (query.isFetchNextPageError) return <ErrorState error={query.error} onRetry={query.fetchNextPage} />;
  if (!query.hasNextPage) return null;
  return (
    <Button
      className="self-center print:hidden"
      pending={query.isFetchingNextPage}
      onClick={() => query.fetchNextPage()}
    >
      {t("loadMore")}
    </Button>
  );
}
