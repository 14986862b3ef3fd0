import { randomUUID } from "node:crypto";
import path from "node:path";
import { inject } from "vitest";
import { cloneTemplate, prepareTemplate, type Template } from "./run-folder";

let prepared: Promise<Template> | undefined;

/** A path that does not exist yet, and is removed after the run. */
export const temporaryPath = () => path.join(inject("runFolder"), randomUUID());

/**
 * The address of a new database with no rows: migrated, or with no tables at all.
 * `TEST_DATABASE_URL` runs the tests on another PostgreSQL, as a role that may create databases.
 */
export async function createTestDatabase({ migrated = true } = {}) {
  const template = await (prepared ??= prepareTemplate(inject("runFolder"), process.env.TEST_DATABASE_URL));
  return cloneTemplate(migrated ? template : { ...template, name: "template0" });
}
