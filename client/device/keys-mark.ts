/**
 * The device's store outlasts a replacement of the member's keys, and so does whatever a thief left waiting in it. What
 * is stored to be done in the member's name therefore carries a mark of the account key that it was asked for under.
 * A thief cannot work out the mark of the next account key, and a rotation by age leaves the mark as it is.
 */
import { hash } from "@/protocol/crypto/hash";
import type { OpenVault } from "../vault/vault";

type Keys = Pick<OpenVault, "accountKey" | "content">;

export const keysMark = ({ accountKey }: Keys): string => hash(accountKey);

/** @param mark Missing from what version 1 stored, which passes only if the member has never had other keys. */
export const isUnderPresentKeys = (vault: Keys, mark: string | undefined): boolean =>
  mark === undefined ? Object.keys(vault.content.secrets).length === 1 : mark === keysMark(vault);
