/**
 * What the server asks of new entries in any log, so that one member cannot spoil it or swell it for the others. Stored
 * entries are not held to this: they must verify for ever.
 */
import { utf8 } from "@/protocol/bytes";
import { isInPrimeGroup } from "@/protocol/crypto/prime-group";
import { randomSecret } from "@/protocol/crypto/secret";
import { wrap } from "@/protocol/crypto/wrapping";
import { AppError } from "@/protocol/errors";
import type { Action, EntryBody } from "@/protocol/keyrings/entry";
import type { PublicGeneration } from "@/protocol/keyrings/generation";
import { holderAt, type Keyring } from "@/protocol/keyrings/keyring";
import { ensure } from "@/protocol/keyrings/standing";

/** Room for a space after each comma and colon, as some JSON writers put it, and for the version and the signature. */
const SPACING = 1.25;
const FRAME_BYTES = 65;

/** @throws AppError `too_large` for an entry that is longer than what it says. */
export function refusePadding(body: EntryBody, sizeBytes: number): void {
  const limitBytes = FRAME_BYTES + Math.ceil(utf8(JSON.stringify(body)).length * SPACING);
  if (sizeBytes > limitBytes) throw new AppError("too_large", { limitBytes });
}

async function checkPublicKeys({ wrappingKey, verifyingKey }: PublicGeneration): Promise<void> {
  ensure(!verifyingKey || isInPrimeGroup(verifyingKey));
  if (wrappingKey) await wrap(wrappingKey, new Uint8Array(), randomSecret());
}

function changesSomething(keyring: Keyring, action: Action, start: number, position: number): boolean {
  switch (action.type) {
    case "custody": {
      const last = keyring.entries.slice(0, position).findLast((entry) => entry.action.type === "custody")?.action;
      return action.custody !== (last?.type === "custody" ? last.custody : "private");
    }
    case "role":
      // Against the log before the whole change: the first release's client names a role again after adding someone.
      return action.role !== holderAt(keyring, action.party, start - 1)?.role;
    case "rotate":
      return (
        new Set(action.moved.map(({ party }) => party)).size === action.moved.length &&
        action.moved.every(({ party, generation }) => generation !== holderAt(keyring, party, position - 1)?.generation)
      );
    default:
      // The log's own rules see to the others, except `rules`: the first release's client repeats those unchanged.
      return true;
  }
}

/**
 * Checks the verified entries from `position` on.
 * @throws AppError `verification_failed`
 */
export async function checkNewEntries(keyring: Keyring, position: number): Promise<void> {
  const actions = keyring.entries.slice(position).map(({ action }) => action);
  ensure(actions.every((action, index) => changesSomething(keyring, action, position, position + index)));
  for (const generation of keyring.generations) if (generation.position >= position) await checkPublicKeys(generation);
}
