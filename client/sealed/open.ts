import { fromBase64, parseJson } from "@/protocol/bytes";
import { isAppError } from "@/protocol/errors";
import type { Grant } from "@/protocol/keyrings/grant";
import { holderAt, holdersOf, type Keyring, type Place } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";
import { person } from "@/protocol/party";
import { envelopeReferences, parseEnvelope, type SealedEnvelope } from "@/protocol/sealed/envelope";
import type { Facts } from "@/protocol/sealed/field";
import { authorshipOf, openField, type Slot } from "@/protocol/sealed/sealing";
import { wasReset } from "../keyrings/review";
import type { Scope } from "../keyrings/scope";
import type { Opened, Unreadable } from "./opened";
import { batchedVerifier } from "./signatures";

const unreadable = (reason: Unreadable["reason"]): Unreadable => ({ ok: false, reason, waitingFor: [] });

function waitingOn(keyring: Keyring, me: string): Unreadable {
  const waitingFor = holdersOf(keyring).flatMap(({ party, generation }) => (generation && party !== me ? [party] : []));
  return { ok: false, reason: "waiting", waitingFor };
}

/** Why the member has no secret for this place in a circle's log. */
function explain(scope: Scope, { keyring, entry }: Place): Unreadable {
  const me = person(scope.memberId);
  const { logbook } = scope.directory;
  const teams = holdersOf(keyring).flatMap(({ party }) =>
    party.startsWith("team:") ? (logbook.live(party) ?? []) : [],
  );
  const myTeams = teams.filter((team) => holderAt(team, me));

  const ownKeyringId = scope.trust.pinOf(me)?.keyring;
  const awaited = myTeams.find(
    (team) => !holderAt(team, me)?.generation || holderAt(team, me)?.keyring !== ownKeyringId,
  );
  if (awaited) return waitingOn(awaited, me);
  const grants = logbook.grantsOf(entry.generation.id);
  // The team's key has yet to reach the member, or was spoiled. Another holder mends either.
  const isForMyTeam = ({ holderGenerationId }: Grant) =>
    myTeams.some(({ id }) => id === logbook.locate(holderGenerationId)?.keyring.id);
  if (grants.length > 0) return grants.some(isForMyTeam) ? waitingOn(keyring, me) : unreadable("lost");
  const seats = [me, ...myTeams.map(({ subject }) => subject)];
  const entitled = holdersOf(keyring).filter(
    ({ party, since }) => seats.includes(party) && since <= entry.generation.number,
  );
  if (entitled.length === 0) return unreadable("beforeJoining");
  if (!entitled.every((holder) => wasReset(scope, holder))) return waitingOn(keyring, me);
  // Nobody's coming online undoes a reset. That takes a manager, and a circle that was replaced has none.
  return unreadable(logbook.isReplaced(keyring) ? "lost" : "waiting");
}

async function contentKeyAt(scope: Scope, { keyring, entry }: Place) {
  try {
    return await scope.secrets.contentKey(keyring, entry.generation);
  } catch (error) {
    if (!isAppError(error, "waiting_for_access", "verification_failed")) throw error;
    await scope.checks.obtain(keyring, entry.generation);
    return scope.secrets.contentKey(keyring, entry.generation);
  }
}

async function openSealed<Bound extends Facts, Content>(
  scope: Scope,
  slot: Slot<Bound, Content>,
  envelope: SealedEnvelope,
): Promise<Opened<Content>> {
  const { directory } = scope;
  const { locate } = directory.logbook;
  const unknown = envelopeReferences(envelope).filter((hash) => !locate(hash));
  if (unknown.length > 0) await directory.fetchEntries(unknown);

  const { circle, signer, holder } = authorshipOf(slot, envelope, locate);
  const team = envelope.via ? locate(envelope.via) : undefined;
  const acceptances = [circle, signer.place, team].map((place) => place && directory.acceptanceOf(place.keyring));
  ensure(!acceptances.includes("foreign"));
  try {
    return {
      ok: true,
      content: await openField(
        slot,
        envelope,
        batchedVerifier(signer.place.entry.generation),
        await contentKeyAt(scope, circle),
      ),
      revision: envelope.revision,
      mode: envelope.mode,
      authorId: signer.memberId,
      writtenAs: holder.party,
      unconfirmed: acceptances.includes("changed"),
    };
  } catch (error) {
    if (isAppError(error, "waiting_for_access")) return explain(scope, locate(envelope.head) ?? circle);
    throw error;
  }
}

export async function openEnvelope<Bound extends Facts, Content>(
  scope: Scope,
  slot: Slot<Bound, Content>,
  encoded: string,
): Promise<Opened<Content>> {
  try {
    const envelope = parseEnvelope(fromBase64(encoded));
    if (envelope.mode !== "plain") return await openSealed(scope, slot, envelope);
    const content = parseJson(envelope.content, slot.field.content);
    const unsigned = { authorId: null, writtenAs: null, unconfirmed: false };
    return { ok: true, content, revision: envelope.revision, mode: "plain", ...unsigned };
  } catch (error) {
    const refused = isAppError(error, "verification_failed", "malformed", "too_large");
    return unreadable(refused && !scope.directory.rolledBack ? "failed" : "unavailable");
  }
}
