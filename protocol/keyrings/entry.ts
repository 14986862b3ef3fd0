/** One entry of a keyring's log, as stored: a version byte, a JSON body, a signature. */
import * as z from "zod";
import { type Bytes, concat, parseJson, utf8 } from "../bytes";
import { hash, type Hash, hashSchema, labelled } from "../crypto/hash";
import { sign, SIGNATURE_BYTES, type SigningKey } from "../crypto/signing";
import { AppError } from "../errors";
import { limits } from "../limits";
import { partyIdSchema, subjectSchema } from "../party";
import { publicGenerationSchema } from "./generation";

const ENTRY_VERSION = 1;

const roleSchema = z.enum(["owner", "manager", "holder"]);
export type Role = z.infer<typeof roleSchema>;

const custodySchema = z.enum(["private", "assisted"]);
export type Custody = z.infer<typeof custodySchema>;

const whoSchema = z.enum(["all", "managers"]);

/** A managed circle's switches. `history`: whether newcomers are granted earlier generations. */
const rulesSchema = z.strictObject({ send: whoSchema, add: whoSchema, edit: whoSchema, history: z.boolean() });
export type Rules = z.infer<typeof rulesSchema>;

/** A holder's own keyring and the generation of it that grants are wrapped for. */
const holderKeysSchema = z.strictObject({ keyring: hashSchema, generation: hashSchema });
export type HolderKeys = z.infer<typeof holderKeysSchema>;

const newHolderSchema = z.strictObject({ party: partyIdSchema, role: roleSchema, keys: holderKeysSchema.nullable() });
export type NewHolder = z.infer<typeof newHolderSchema>;

const holdersSchema = z.array(newHolderSchema).max(limits.holdersPerKeyring);

const actionSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("create"),
    subject: subjectSchema,
    replaces: hashSchema.nullable(),
    generation: publicGenerationSchema,
    holders: holdersSchema,
    rules: rulesSchema.optional(),
  }),
  z.strictObject({
    type: z.literal("rotate"),
    generation: publicGenerationSchema,
    /** The holders whose own keyring has a newer generation than the log names. */
    moved: z.array(z.strictObject({ party: partyIdSchema, generation: hashSchema })).max(limits.holdersPerKeyring),
  }),
  z.strictObject({ type: z.literal("add"), holders: holdersSchema.min(1) }),
  z.strictObject({ type: z.literal("remove"), party: partyIdSchema }),
  z.strictObject({ type: z.literal("role"), party: partyIdSchema, role: roleSchema }),
  z.strictObject({ type: z.literal("rules"), rules: rulesSchema }),
  z.strictObject({ type: z.literal("suspend"), party: partyIdSchema }),
  z.strictObject({ type: z.literal("admit"), party: partyIdSchema, keys: holderKeysSchema }),
  z.strictObject({ type: z.literal("custody"), custody: custodySchema }),
]);
export type Action = z.infer<typeof actionSchema>;

const bodySchema = z.strictObject({
  previous: hashSchema.nullable(),
  /** The signer's generation. Null only in a person's first entry, which its own key signs. */
  signer: hashSchema.nullable(),
  /** The head of the team through which the signer holds this keyring, if not directly. */
  via: hashSchema.nullable(),
  action: actionSchema,
});
export type EntryBody = z.infer<typeof bodySchema>;

export type ParsedEntry = { hash: Hash; body: EntryBody; signed: Bytes; signature: Bytes };

export function entryHash(communityId: string, bytes: Bytes): Hash {
  return hash(labelled("entry-hash", communityId, bytes));
}

export async function signEntry(communityId: string, body: EntryBody, key: SigningKey): Promise<Bytes> {
  const unsigned = concat(Uint8Array.of(ENTRY_VERSION), utf8(JSON.stringify(body)));
  return concat(unsigned, await sign(key, labelled("entry-signature", communityId, unsigned)));
}

/** Checks the shape only. @throws AppError `malformed` */
export function parseEntry(communityId: string, bytes: Bytes): ParsedEntry {
  if (bytes[0] !== ENTRY_VERSION || bytes.length <= SIGNATURE_BYTES || bytes.length > limits.entryBytes) {
    throw new AppError("malformed");
  }
  const unsigned = bytes.subarray(0, -SIGNATURE_BYTES);
  return {
    hash: entryHash(communityId, bytes),
    body: parseJson(unsigned.subarray(1), bodySchema),
    signed: labelled("entry-signature", communityId, unsigned),
    signature: bytes.subarray(-SIGNATURE_BYTES),
  };
}
