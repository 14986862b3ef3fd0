import type { ClientBase } from "pg";
import type { Transaction } from "@/server/platform/db/client";

/** "QHBK" in ASCII. It fits 32 bits, so pg_locks shows it whole. */
const backupLock = 0x5148424b;

/** Lasts until the connection closes, so a backup that dies holds nothing up. */
export async function markBackupRunning(client: ClientBase): Promise<void> {
  await client.query("SELECT pg_advisory_lock_shared($1)", [backupLock]);
}

/** While this is true no stored file may be removed: the backup's snapshot may still name it. */
export async function isBackupRunning(tx: Transaction): Promise<boolean> {
  const holders = await tx.$queryRaw<unknown[]>`
    SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = pg_locks.database
    WHERE locktype = 'advisory' AND classid = 0 AND objid::bigint = ${backupLock} AND datname = current_database()`;
  return holders.length > 0;
}
