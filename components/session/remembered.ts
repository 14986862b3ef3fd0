import { perSession } from "@/client/session";
import { watched } from "@/client/watched";
import { useWatched } from "../ui/use-watched";
import { useSession } from "./session";

/**
 * Makes a hook like `useState` whose value outlives its screen, so that a list's search is still there on coming back from
 * one of its entries, by the browser's Back or by a link. It is kept in memory: the address would put what was typed in the
 * browser's history.
 */
export function remembered<State extends object>(initial: State) {
  const stateOf = perSession(() => watched(initial));
  return function useRemembered() {
    const state = stateOf(useSession());
    return [useWatched(state), state.update] as const;
  };
}
