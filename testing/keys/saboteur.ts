/** A member with a script: they sign with their real keys, and send whatever the server cannot check. */
import { randomBytes } from "node:crypto";
import { prepare, retrying, submitUpkeep } from "@/client/keyrings/commit";
import { concat, toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { WRAPPED_BYTES } from "@/protocol/crypto/wrapping";
import { parseEntry, signEntry } from "@/protocol/keyrings/entry";
import { publishGeneration, signingKeyOf } from "@/protocol/keyrings/generation";
import { newGrantsOwed, makeGrant } from "@/protocol/keyrings/grant";
import { extendLog } from "@/protocol/keyrings/log";
import { person } from "@/protocol/party";
import { lockKeyrings } from "@/server/core/keyrings/notify";
import { storeChange } from "@/server/core/keyrings/store";
import { transact } from "@/server/platform/db/client";

export const useless = (address) => ({
  ...address,
  wrapped: toBase64(concat(Uint8Array.of(1), new Uint8Array(randomBytes(WRAPPED_BYTES)))),
});

export function saboteurOf(session) {
  const { api, keyrings } = session;
  const { scope } = keyrings;
  const { communityId, directory } = scope;
  const party = person(session.member.id);
  keyrings.close();

  async function acceptEveryone(subject) {
    directory.expire();
    await keyrings.readers(subject);
    for (const changed of keyrings.changed()) await scope.trust.pin(changed.subject, changed.keyringId);
  }

  /** Rotations on top of the keyring's head, each with a new secret and whatever `publish` makes of it. */
  async function signRotations(
    subject,
    count,
    { isUseless = (_address) => false, publish = publishGeneration, noise = useless },
  ) {
    const own = await keyrings.own();
    const key = await signingKeyOf(own.secret);
    const { keyring: before } = await keyrings.readers(subject);
    const entries = [];
    const secrets = new Map();
    while (entries.length < count) {
      const secret = randomSecret();
      const action = { type: "rotate", generation: await publish(before.kind, secret), moved: [] };
      const previous = (entries.at(-1) ?? before.head).hash;
      const bytes = await signEntry(
        communityId,
        { previous, signer: own.keyring.head.generation.id, via: null, action },
        key,
      );
      entries.push({ ...parseEntry(communityId, bytes), bytes });
      secrets.set(entries.at(-1).hash, secret);
    }
    const after = await extendLog(before, entries, directory.logbook.locate);
    const grants = [];
    for (const address of newGrantsOwed(after, before.entries.length)) {
      const { wrappingKey } = directory.logbook.locate(address.holderGenerationId).entry.generation;
      const secret = secrets.get(address.generationId);
      grants.push(
        isUseless(address) ? noise(address) : await makeGrant(communityId, after.id, address, wrappingKey, secret),
      );
    }
    return { before, after, entries, grants };
  }

  async function appendRotations(subject, count, tricks) {
    await acceptEveryone(subject);
    await retrying(scope, async () => {
      const due = await prepare(scope, { subject, edits: [] });
      if (due) await submitUpkeep(scope, due);
      const { entries, grants } = await signRotations(subject, count, tricks);
      const change = { entries: entries.map(({ bytes }) => toBase64(bytes)), grants };
      await api.keyrings.append.mutate({ subject, change });
    });
  }

  return {
    session,
    party,

    /** Rotates with useless grants for these holders, or for all the others. */
    spoil: (subject, victims = undefined, rotations = 1) =>
      appendRotations(subject, rotations, {
        isUseless: (grant) => victims?.includes(grant.party) ?? grant.party !== party,
      }),

    /** Rotates with these very bytes as one holder's grant. */
    spoilWith: (subject, victim, { wrapped }) =>
      appendRotations(subject, 1, {
        isUseless: (grant) => grant.party === victim,
        noise: (address) => ({ ...address, wrapped }),
      }),

    /** Rotates a team with good grants, but publishes a valid public key that is not the secret's. */
    publishWrongKey: (subject) =>
      appendRotations(subject, 1, {
        publish: async (kind, secret) => ({
          ...(await publishGeneration(kind, secret)),
          wrappingKey: (await publishGeneration(kind, randomSecret())).wrappingKey,
        }),
      }),

    /** Stores rotations without the server's checks, as the first release took any number of them. */
    async storeRotations(server, subject, count, tricks = {}) {
      const change = await signRotations(subject, count, tricks);
      const store = async (tx) => {
        await lockKeyrings(tx);
        await storeChange(tx, { ...change, signers: [party] });
      };
      await transact(server.db, store, { timeoutMs: 600_000 });
    },

    /** Gives how many it sent. */
    async giveBackUselessHistory(receiver) {
      const lost = await api.keyrings.lostHistory.query({ party: receiver });
      if (lost.length === 0) return 0;
      directory.expire();
      await directory.load([receiver]);
      const holderGenerationId = directory.logbook.live(receiver).head.generation.id;
      const grants = lost.map((generationId) => useless({ generationId, party: receiver, holderGenerationId }));
      await api.keyrings.giveBackHistory.mutate({ party: receiver, grants });
      return grants.length;
    },

    /** Answers the others' requests before an honest holder can. Gives how many it answered. */
    async answerUselessly() {
      const due = (await api.keyrings.grantsDue.query({})).slice(0, 100);
      await api.keyrings.grant.mutate({ grants: due.map(useless) });
      return due.length;
    },

    /** Calls every grant to themselves, or to a team of theirs, useless. Gives how many that were. */
    async reportFalsely(reader = party) {
      const grants = await api.keyrings.uncheckedGrants.query({ party: reader });
      if (grants.length === 0) return 0;
      directory.expire();
      await directory.load([reader]);
      const names = grants.map(({ generationId, holderGenerationId, sender }) => ({
        generationId,
        holderGenerationId,
        sender,
      }));
      await api.keyrings.reportGrants.mutate({
        party: reader,
        through: names.at(-1),
        faults: names.map((name) => ({ ...name, reason: "useless" })),
        wrapFor: directory.logbook.live(reader).head.generation.id,
      });
      return grants.length;
    },

    /** Rotates their own keys, and publishes this wrapping key in the place of the real one. */
    async rotateOwnKeysTo(wrappingKey = undefined) {
      const own = await keyrings.own();
      const secret = randomSecret();
      const generation = { ...(await publishGeneration("person", secret)), ...(wrappingKey && { wrappingKey }) };
      const { hash: previous, generation: signer } = own.keyring.head;
      const body = { previous, signer: signer.id, via: null, action: { type: "rotate", generation, moved: [] } };
      const bytes = await signEntry(communityId, body, await signingKeyOf(own.secret));
      const change = { entries: [toBase64(bytes)], grants: [] };
      await session.vault.rewrite(({ content, accountKey }) => ({
        content: {
          ...content,
          secrets: { ...content.secrets, [parseEntry(communityId, bytes).hash]: toBase64(secret) },
        },
        accountKey,
        send: (write) => api.vault.write.mutate({ ...write, change }),
      }));
    },
  };
}
