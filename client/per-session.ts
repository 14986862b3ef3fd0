import type { Session } from "./session";

/** Gives each session its own one of something, made when first asked for. */
export function perSession<Value>(create: (session: Session) => Value): (session: Session) => Value {
  const made = new WeakMap<Session, Value>();
  return (session) => {
    const value = made.get(session) ?? create(session);
    made.set(session, value);
    return value;
  };
}
