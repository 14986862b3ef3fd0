/** Keyrings in memory, written with the protocol's own functions and none of the client's scruples. */
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { parseEntry, signEntry } from "@/protocol/keyrings/entry";
import { contentKeyOf, publishGeneration, signingKeyOf } from "@/protocol/keyrings/generation";
import { grantsOwed, makeGrant } from "@/protocol/keyrings/grant";
import { placeIn } from "@/protocol/keyrings/keyring";
import { extendLog } from "@/protocol/keyrings/log";
import { changePerson, createPerson } from "@/protocol/keyrings/person";
import { kindOf } from "@/protocol/party";
import { parseEnvelope } from "@/protocol/sealed/envelope";
import { authorshipOf, openField, sealField } from "@/protocol/sealed/sealing";

/** A keyring's place in a new log entry. */
export const holder = (keyring, role = "holder") => ({ party: keyring.subject, role, keys: keysOf(keyring) });
export const keysOf = (keyring) => ({ keyring: keyring.id, generation: keyring.head.generation.id });

export function createWorld(communityId = crypto.randomUUID()) {
  const keyrings = new Map();
  const secrets = new Map();
  /** By entry hash, in base64url. */
  const stored = new Map();

  const locate = (hash) => [...keyrings.values()].map((keyring) => placeIn(keyring, hash)).find(Boolean);

  function keep(keyring, entries = [], secret = undefined) {
    if ((keyrings.get(keyring.id)?.entries.length ?? 0) <= keyring.entries.length) keyrings.set(keyring.id, keyring);
    entries.forEach((entry, index) => stored.set(keyring.entries.at(index - entries.length).hash, entry));
    if (secret) secrets.set(keyring.head.generation.id, secret);
    return keyring;
  }

  const keepPerson = ({ keyring, change, secret }) => keep(keyring, change.entries, secret);
  const secretOf = (keyring) => secrets.get(keyring.head.generation.id);

  /** A signed entry that nobody has verified. `by` is a person's keyring, `via` a team's. */
  async function sign(keyring, action, { by, via = undefined }) {
    const secret = action.type === "create" || action.type === "rotate" ? randomSecret() : undefined;
    const generation = secret && (await publishGeneration(kindOf(keyring?.subject ?? action.subject), secret));
    const defaults = { create: { replaces: null, generation }, rotate: { moved: [], generation } }[action.type];
    const body = {
      previous: keyring?.head.hash ?? null,
      signer: by.head.generation.id,
      via: via?.head.hash ?? null,
      action: { ...defaults, ...action },
    };
    return { bytes: await signEntry(communityId, body, await signingKeyOf(secretOf(by))), secret };
  }

  async function append(keyring, action, signer) {
    const { bytes, secret } = await sign(keyring, action, signer);
    return keep(await extendLog(keyring, [parseEntry(communityId, bytes)], locate), [toBase64(bytes)], secret);
  }

  return {
    communityId,
    locate,
    keep,
    sign,
    append,
    secretOf,
    entriesOf: (keyring) => keyring.entries.map(({ hash }) => stored.get(hash)),
    person: async (memberId = crypto.randomUUID(), options = {}) =>
      keepPerson(await createPerson(communityId, memberId, options)),
    rotatePerson: async (keyring) =>
      keepPerson(await changePerson(communityId, { keyring, secret: secretOf(keyring) }, { rotate: true })),
    create: (subject, holders, { rules = undefined, replaces = null, ...signer }) =>
      append(null, { type: "create", subject, holders, rules, replaces }, signer),

    /** The grants that the entries from `position` on call for. */
    grants: (keyring, position = 0) =>
      Promise.all(
        grantsOwed(keyring, position).map((address) => {
          const { wrappingKey } = locate(address.holderGenerationId).entry.generation;
          return makeGrant(communityId, keyring.id, address, wrappingKey, secrets.get(address.generationId));
        }),
      ),

    async seal(field, record, content, circle, { by, via = undefined, revision = 0, mode = "sealed" }) {
      const envelope = await sealField({ communityId, field, record }, content, {
        mode,
        revision,
        head: circle.head.hash,
        author: by.head.generation.id,
        via: via?.head.hash ?? null,
        contentKey: await contentKeyOf(secretOf(circle)),
        signingKey: await signingKeyOf(secretOf(by)),
      });
      return toBase64(envelope);
    },

    async open(field, record, encoded, community = communityId) {
      const slot = { communityId: community, field, record };
      const envelope = parseEnvelope(fromBase64(encoded));
      if (envelope.mode === "plain") return { plain: true };
      const { circle, signer } = authorshipOf(slot, envelope, locate);
      const key = await contentKeyOf(secrets.get(circle.entry.generation.id));
      return {
        content: await openField(slot, envelope, signer.place.entry.generation.verify, key),
        authorId: signer.memberId,
      };
    },
  };
}
