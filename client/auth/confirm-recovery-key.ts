import { parseRecoveryKey } from "@/protocol/auth/recovery-key";
import type { Connection } from "../connection";

/** The member says that they have saved this key, which ends the reminders. */
export async function confirmRecoveryKey({ api }: Connection, recoveryKey: string): Promise<void> {
  await api.auth.confirmRecoveryKey.mutate({ proof: parseRecoveryKey(recoveryKey).proof });
}
