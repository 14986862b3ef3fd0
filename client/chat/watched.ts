import type { Session } from "../session";

export type Watched<State> = { get(): State; subscribe(listener: () => void): () => void };

/** A value that is replaced, never changed in place, in the shape that `useSyncExternalStore` takes. */
export function watched<State extends object>(
  state: State,
): Watched<State> & { update(changes: Partial<State>): void } {
  const listeners = new Set<() => void>();
  return {
    get: () => state,
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    update(changes) {
      state = { ...state, ...changes };
      for (const listener of [...listeners]) listener();
    },
  };
}

/** Gives each session its own one of something, made when first asked for. */
export function perSession<Value>(create: (session: Session) => Value): (session: Session) => Value {
  const made = new WeakMap<Session, Value>();
  return (session) => {
    const value = made.get(session) ?? create(session);
    made.set(session, value);
    return value;
  };
}
