import type { PartyId } from "@/protocol/party";

export type Readable<Content> = {
  ok: true;
  content: Content;
  revision: number;
  /** `plain` proves nothing and must show as not encrypted. `sealedLater`: `authorId` only sealed what had been plain. */
  mode: "sealed" | "sealedLater" | "plain";
  /** The member whose signature holds. Null for a plain envelope. */
  authorId: string | null;
  /** The holder that they wrote as: themselves or a team. */
  writtenAs: PartyId | null;
  /** The keys behind this were reset, and the member has not accepted the new ones. */
  unconfirmed: boolean;
};

export type Unreadable = {
  ok: false;
  /**
   * `waiting`: for a holder to grant. `beforeJoining`: the member is not entitled to it. `lost`: it was for keys that they
   * no longer have. `unavailable`: keys or code could not be fetched, so try again. `failed`: it does not verify.
   */
  reason: "waiting" | "beforeJoining" | "lost" | "unavailable" | "failed";
  /** With `waiting`: the holders who can grant. */
  waitingFor: PartyId[];
};

/** The outcome of opening one field. Opening never throws, so one bad field leaves the rest of a page working. */
export type Opened<Content> = Readable<Content> | Unreadable;

/** Why content cannot be taken as its author's, for the places that show it without room for a full mark. */
export function warningFor({ mode, unconfirmed }: Readable<unknown>): "plain" | "unconfirmed" | null {
  if (mode === "plain") return "plain";
  return unconfirmed ? "unconfirmed" : null;
}
