import { useMessages } from "use-intl";

/** What members call a kind of the registry. */
export function useKindName(): (kind: string) => string {
  const names: Record<string, string | undefined> = useMessages().kinds;
  return (kind) => names[kind] ?? kind;
}
