/** Seals and opens any registered field. Feature code never touches a key. */
import { toBase64 } from "@/protocol/bytes";
import type { Hash } from "@/protocol/crypto/hash";
import { AppError, isAppError } from "@/protocol/errors";
import { hasRight, holderAt, placeIn } from "@/protocol/keyrings/keyring";
import { limits } from "@/protocol/limits";
import type { PartyId } from "@/protocol/party";
import { type Facts, nameOfField, type RecordRef, type SealedField } from "@/protocol/sealed/field";
import { plainEnvelope, sealField } from "@/protocol/sealed/sealing";
import type { Connection } from "../connection";
import { retrying } from "../keyrings/commit";
import type { Keyrings } from "../keyrings/keyrings";
import { createWritable } from "../keyrings/writable";
import { openEnvelope } from "./open";
import type { Opened } from "./opened";

export type SealOptions = {
  /** For an edit: the stored envelope's revision plus one. */
  revision?: number;
  /** The holder to write as, where the field does not say and the member holds the circle in more than one way. */
  as?: PartyId;
  /** Seals a plain record that someone else may have written. */
  later?: boolean;
  /** With `later`: an earlier place in the circle's log, whose key those who have left since have too. */
  at?: Hash;
  /** Writes a plain envelope. Set it only from the member's own confirmation, never from what the server says. */
  plainConfirmed?: boolean;
};

type Failure = { kind: string; field: string; recordId: string };

export function createSealing({
  api,
  communityId,
  keyrings,
}: {
  api: Connection["api"];
  communityId: string;
  keyrings: Keyrings;
}) {
  const { scope } = keyrings;
  const writable = createWritable(scope);
  const reported = new Set<string>();
  const unreported: Failure[] = [];

  function report(failure: Failure) {
    if (reported.has(failure.recordId)) return;
    reported.add(failure.recordId);
    if (unreported.push(failure) > 1) return;
    setTimeout(() => {
      // The member has been shown the failure. A report that is lost costs only a figure on the admin's page.
      api.sealed.reportFailures.mutate(unreported.splice(0).slice(0, limits.pageSize)).catch(() => undefined);
    });
  }

  return {
    /**
     * An envelope for the field's circle, which is first created, granted or rotated as needed. Never falls back to plain.
     * @throws AppError `keys_changed`, `log_rolled_back`, `waiting_for_access`, `forbidden`, `verification_failed`,
     * `invalid_input`, `too_large`, or whatever fetching keys throws
     */
    async seal<Bound extends Facts, Content>(
      field: SealedField<Bound, Content>,
      record: RecordRef<NoInfer<Bound>>,
      content: NoInfer<Content>,
      { revision = 0, as, later = false, at, plainConfirmed = false }: SealOptions = {},
    ): Promise<string> {
      if (plainConfirmed) return toBase64(plainEnvelope(field, content, revision));
      const writer = later ? undefined : field.writer?.(record.facts);
      const { keyring, own, seat } = await writable(field.circle(record.facts), writer ?? as);
      const holder = holderAt(keyring, seat.party);
      if (!holder || (field.right && !later && !hasRight(holder, keyring.head.rules, field.right))) {
        throw new AppError("forbidden");
      }
      const place = later && at ? placeIn(keyring, at) : { entry: keyring.head, position: Infinity };
      const then = place && holderAt(keyring, seat.party, place.position);
      if (!then?.generation || then.keyring !== holder.keyring || !place) throw new AppError("leavers_would_lose");
      const [contentKey, signingKey] = await Promise.all([
        scope.secrets.contentKey(keyring, place.entry.generation),
        scope.secrets.signingKey(own, own.head.generation),
      ]);
      const envelope = await sealField({ communityId, field, record }, content, {
        mode: later ? "sealedLater" : "sealed",
        revision,
        head: place.entry.hash,
        author: own.head.generation.id,
        via: seat.team?.head.hash ?? null,
        contentKey,
        signingKey,
      });
      return toBase64(envelope);
    },

    /** Runs `write`, which seals and sends, again on fresh logs if the server refuses its envelope as stale. */
    retrying: <Result>(write: () => Promise<Result>) => retrying(scope, write),

    /** For a sender that keeps its own queue: says whether the error calls for sealing again, and prepares for that. */
    needsResealing(error: unknown): boolean {
      const stale = isAppError(error, "stale_generation");
      if (stale) scope.directory.expire();
      return stale;
    },

    /** Absorb the page's keys first, with `keyrings.absorb`; whatever is still missing is fetched in one request. */
    async open<Bound extends Facts, Content>(
      field: SealedField<Bound, Content>,
      record: RecordRef<NoInfer<Bound>>,
      envelope: string,
    ): Promise<Opened<Content>> {
      const opened = await openEnvelope(scope, { communityId, field, record }, envelope);
      if (!opened.ok && opened.reason === "failed") report({ ...nameOfField(field), recordId: record.id });
      return opened;
    },
  };
}
