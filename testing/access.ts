import type { Session } from "@/client/session";
import type { TestServer } from "./server";

/** The members that every feature's cases share. A case that removes or locks someone out joins one of its own. */
export type Cast = { server: TestServer; admin: Session; owner: Session; peer: Session; outsider: Session };

type Call<Made> = (as: Session, made: Made & Cast) => Promise<unknown>;

export type AccessCase<Made> =
  | { kind: "refused"; call: Call<Made> }
  | { kind: "hides"; call: Call<Made>; secret: (made: Made & Cast) => string }
  | { kind: "checked"; check: (made: Made & Cast) => Promise<void> }
  | { kind: "public" | "unowned"; reason: string };

export type AccessCases<Made> = {
  /** Makes the records, once, as `owner`. `peer` may share them; `outsider` must not. */
  setUp?: (cast: Cast) => Promise<Made>;
  /** By procedure path, or as "GET /api/files/:id" for a route. They run in order, so deletions go last. */
  cases: Record<string, AccessCase<NoInfer<Made>>>;
};

export const accessCases = <Made>(cases: AccessCases<Made>) => cases;

/**
 * The outsider gets `not_found` or `forbidden`, and the same as if the records did not exist. The owner, making the same
 * call afterwards, gets neither, and no error that shows the call itself to be wrong.
 */
export const refused = <Made>(call: Call<Made>): AccessCase<Made> => ({ kind: "refused", call });

/** Both get an answer, but only the owner's holds the secret: a record's id, say. */
export const hides = <Made>(secret: (made: Made & Cast) => string, call: Call<Made>): AccessCase<Made> => ({
  kind: "hides",
  secret,
  call,
});

/** For a rule of another shape: makes the call and its own assertions. */
export const checked = <Made>(check: (made: Made & Cast) => Promise<void>): AccessCase<Made> => ({
  kind: "checked",
  check,
});

/** For a procedure whose input holds no id, so that there is no record of another member's to name. */
export const unowned = (reason: string) => ({ kind: "unowned", reason }) as const;

/** Anyone may call it without signing in. */
export const isPublic = (reason: string) => ({ kind: "public", reason }) as const;
