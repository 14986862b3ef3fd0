/** What someone could open with the whole database and every secret that one member ever held. */
import { fromBase64, toBase64 } from "@/protocol/bytes";
import { toSecret } from "@/protocol/crypto/secret";
import { parseEntry } from "@/protocol/keyrings/entry";
import { unwrappingKeyOf } from "@/protocol/keyrings/generation";
import { openGrant } from "@/protocol/keyrings/grant";
import { parseEnvelope } from "@/protocol/sealed/envelope";

export async function copyDatabase({ db, services: { communityId } }) {
  const generations = new Map();
  const generationAt = new Map();
  let current;
  for (const { hash, bytes } of await db.keyringEntry.findMany({
    orderBy: [{ keyringId: "asc" }, { position: "asc" }],
  })) {
    const { generation } = parseEntry(communityId, bytes).body.action;
    if (generation) generations.set((current = hash), generation);
    generationAt.set(hash, current);
  }
  const grants = await db.grant.findMany();
  const messages = await db.message.findMany({ where: { type: "text" } });
  const envelopes = [
    ...messages.map(({ id, body }) => [id, body]),
    ...(await db.payment.findMany()).map(({ id, description }) => [id, description]),
  ];

  /** The ids of the records whose generation's secret comes out of unwrapping all that can be unwrapped. */
  return async function openableWith(everHeld) {
    const secrets = new Map([...everHeld].map(([id, secret]) => [id, toSecret(fromBase64(secret))]));
    // A Map's iteration takes in what is added meanwhile, so team secrets get their turn.
    for (const [holderGenerationId, secret] of secrets) {
      if (!generations.get(holderGenerationId).wrappingKey) continue;
      const key = await unwrappingKeyOf(secret);
      for (const grant of grants) {
        if (grant.holderGenerationId !== holderGenerationId || secrets.has(grant.generationId)) continue;
        const wire = { ...grant, wrapped: toBase64(grant.wrapped) };
        const generation = generations.get(grant.generationId);
        const secret = await openGrant(communityId, grant.keyringId, generation, wire, key).catch(() => null);
        if (secret) secrets.set(grant.generationId, secret);
      }
    }
    return new Set(
      envelopes.filter(([, bytes]) => secrets.has(generationAt.get(parseEnvelope(bytes).head))).map(([id]) => id),
    );
  };
}
