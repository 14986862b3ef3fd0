import type { Secret } from "@/protocol/crypto/secret";
import type { Connection } from "./connection";
import { createEncryptedStore } from "./device/store";
import { keptKeys } from "./device/unlock";
import { createKeyrings } from "./keyrings/keyrings";
import { createLive } from "./live/live";
import { createSealing } from "./sealed/sealing";
import { rotateIfDue } from "./vault/rotation";
import { decryptStored, openVault } from "./vault/vault";

export type Welcome = NonNullable<Awaited<ReturnType<Connection["api"]["auth"]["welcome"]["query"]>>>;

export const ownerOf = ({ community, member }: Welcome) => ({ communityId: community.id, memberId: member.id });

/**
 * The session of a device that has its cookie, or null if it has no key that opens the vault.
 * @param accountKey Fresh from a password or a recovery. Without it, the keys that the device kept are tried.
 */
export async function openSession({ baseUrl, fetch, storage, api }: Connection, welcome: Welcome, accountKey?: Secret) {
  const connection = { baseUrl, fetch, storage, api };
  const owner = ownerOf(welcome);
  const kept = keptKeys(storage, owner, welcome.unlockSecret);
  const opened = await decryptStored(owner, accountKey ? [accountKey] : await kept.all(), welcome.vault);
  if (!opened) return null;
  await (accountKey ? kept.keep(accountKey) : kept.dropBefore(opened.accountKey));

  const vault = openVault(connection, owner, kept, opened);
  const store = createEncryptedStore(storage, owner.communityId, vault.content);
  const live = createLive(connection, owner.memberId);
  const keyrings = createKeyrings({ api, ...owner, vault, store, live });
  await keyrings.absorb(welcome.keys);
  // An applicant has no chores, and asking for them would be audited as refused access. Approval opens a new session.
  if (welcome.member.status === "awaitingApproval") keyrings.close();

  // One that fails is still due, and is tried again at the next visit.
  if (welcome.rotationDue) rotateIfDue({ api, vault, keyrings }).catch(() => undefined);

  return {
    ...connection,
    member: welcome.member,
    community: welcome.community,
    vault,
    keyrings,
    sealing: createSealing({ api, communityId: owner.communityId, keyrings }),
    live,
    /** For drafts and the outbox. */
    store,
    /** Stops this object's background work. The device stays signed in: see `signOut`. */
    close() {
      keyrings.close();
      live.close();
    },
  };
}

/** A signed-in member with their vault open. Feature functions take it first. */
export type Session = NonNullable<Awaited<ReturnType<typeof openSession>>>;

/** Gives each session its own one of something, made when first asked for. */
export function perSession<Value>(create: (session: Session) => Value): (session: Session) => Value {
  const made = new WeakMap<Session, Value>();
  return (session) => {
    const value = made.get(session) ?? create(session);
    made.set(session, value);
    return value;
  };
}
