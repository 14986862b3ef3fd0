// Backs up a fresh demo as this release's fixture, beside what each member could read in it.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { demoEmails, demoPassword } from "@/cli/demo/members";
import manifest from "@/package.json";
import { sealedFields } from "@/protocol/sealed/registry";
import { createServerProcess } from "../server-process";
import { nameOf, openEverything } from "./open-everything";

const passphrase = "the fixture's passphrase";
const base = path.join(import.meta.dirname, "fixtures", manifest.version);

const server = await createServerProcess({}, { demo: true });
try {
  await server.start();
  const readable = {};
  for (const email of demoEmails) {
    readable[email] = await openEverything(await server.signIn(email, { email, password: demoPassword }));
  }
  const missing = sealedFields()
    .map(nameOf)
    .filter((name) => demoEmails.every((email) => Object.keys(readable[email][name]).length === 0));
  if (missing.length > 0) throw new Error(`The demo has no record of ${missing.join(", ")}.`);

  mkdirSync(path.dirname(base), { recursive: true });
  rmSync(`${base}.tar.gz`, { force: true });
  const { code, stderr } = await server.run(["backup", "--secrets", `${base}.tar.gz`], passphrase);
  if (code !== 0) throw new Error(stderr);
  writeFileSync(`${base}.json`, `${JSON.stringify({ passphrase, password: demoPassword, readable })}\n`);
  console.log(`Wrote ${base}.tar.gz and ${base}.json`);
} finally {
  await server.close();
}
