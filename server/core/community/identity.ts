import { randomUUID } from "node:crypto";
import type { ClientBase } from "pg";
import { toBase64 } from "@/protocol/bytes";
import { loadSecrets, type Secrets } from "@/server/platform/settings/secrets";
import type { Settings } from "@/server/platform/settings/settings";
import { OperatorError } from "@/server/platform/system/errors";

type Identity = { id: string; appSecretCheck: string; demo: boolean; restored: boolean };

/** Tells one app secret from another, and gives neither away. */
export const appSecretCheckOf = (secrets: Secrets) => toBase64(secrets.derive("app-secret-check"));

/** Which community a database holds, if any. Works before the first migration too. */
export async function findIdentity(client: ClientBase): Promise<Identity | undefined> {
  const table = await client.query(`SELECT 1 WHERE to_regclass('"Community"') IS NOT NULL`);
  if (table.rowCount === 0) return undefined;
  return (
    await client.query<Identity>(
      `SELECT id, "appSecretCheck", demo, "restoredAt" IS NOT NULL AS restored FROM "Community"`,
    )
  ).rows[0];
}

/**
 * Creates the community's row in a new database.
 * @throws OperatorError if this node's app secret is not the database's.
 */
export async function establishIdentity(client: ClientBase, settings: Settings, { demo }: { demo: boolean }) {
  const secrets = await loadSecrets(settings, { isNew: !(await findIdentity(client)) });
  const appSecretCheck = appSecretCheckOf(secrets);
  await client.query(
    `INSERT INTO "Community" (id, name, "appSecretCheck", demo) VALUES ($1, 'Quiet Hours', $2, $3) ON CONFLICT DO NOTHING`,
    [randomUUID(), appSecretCheck, demo],
  );
  const identity = await findIdentity(client);
  if (identity?.appSecretCheck !== appSecretCheck) {
    throw new OperatorError(
      "The app secret is not the one that this database was made with. Every node needs the same APP_SECRET.",
    );
  }
  return { communityId: identity.id, secrets };
}
