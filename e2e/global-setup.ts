import { createRunFolder, prepareTemplate, removeRunFolder } from "../testing/run-folder";

/** Starts the one PostgreSQL of the run. The workers inherit the environment, and learn of it there. */
export default async function setUp() {
  const runFolder = await createRunFolder();
  try {
    process.env.E2E_TEMPLATE = JSON.stringify(await prepareTemplate(runFolder));
  } catch (error) {
    await removeRunFolder(runFolder);
    throw error;
  }
  return () => removeRunFolder(runFolder);
}
