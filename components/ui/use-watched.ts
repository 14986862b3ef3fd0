import { useSyncExternalStore } from "react";
import type { Watched } from "@/client/watched";

export function useWatched<State>({ subscribe, get }: Watched<State>): State {
  return useSyncExternalStore(subscribe, get, get);
}
