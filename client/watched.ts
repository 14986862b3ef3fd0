export type Watched<State> = { get(): State; subscribe(listener: () => void): () => void };

/** A value that is replaced, never changed in place, in the shape that `useSyncExternalStore` takes. */
export function watched<State extends object>(state: State) {
  const listeners = new Set<() => void>();

  function set(next: State): void {
    state = next;
    for (const listener of [...listeners]) listener();
  }

  return {
    get: () => state,
    subscribe(listener: () => void) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    set,
    update: (changes: Partial<State>) => set({ ...state, ...changes }),
  };
}
