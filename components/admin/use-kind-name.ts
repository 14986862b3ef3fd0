import { useMessages } from "use-intl";

/** Each feature names its own kinds, under the root key `kinds`. */
export function useKindName(): (kind: string) => string {
  const names: Record<string, string> = useMessages().kinds;
  return (kind) => names[kind] ?? kind;
}
