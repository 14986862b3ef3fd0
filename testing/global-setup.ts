import type { TestProject } from "vitest/node";
import { createRunFolder, removeRunFolder } from "./run-folder";

declare module "vitest" {
  interface ProvidedContext {
    runFolder: string;
  }
}

/** Makes only a folder. The first test that asks for a database starts PostgreSQL in it. */
export default async function setUp(project: TestProject) {
  const runFolder = await createRunFolder();
  project.provide("runFolder", runFolder);
  return () => removeRunFolder(runFolder);
}
