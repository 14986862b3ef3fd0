// Chooses the tests that a change is most likely to break. Imports alone do not tell: an integration test imports the
// whole server, through the files that list every feature, and a browser test imports none of the screens that it uses.
import path from "node:path/posix";

/** Reaching a file only through these says nothing about whether a test uses it. */
const listsEveryFeature = (file) => /^server\/[\w-]+\.ts$/.test(file);

/** The tests that the rules below name. */
export const namedTests = {
  /** These go through every procedure. */
  wholeApi: ["server/access.test.ts", "scripts/reference/pages.test.ts", "testing/upgrade/api-snapshot.test.ts"],
  storedData: [
    "scripts/migration/difference.test.ts",
    "server/platform/at-rest/extension.test.ts",
    "server/platform/db/migrations.test.ts",
    "testing/upgrade/stored-text.test.ts",
  ],
  everyPage: ["e2e/pages.spec.ts"],
  canary: ["e2e/canary.spec.ts"],
};

/** Features whose browser tests go by another name. */
const specNames = { auth: "accounts" };

const isSpec = (file) => /^e2e\/.*\.spec\.ts$/.test(file);
const isTest = (file) => /\.test\.tsx?$/.test(file);
export const isCode = (file) => /\.(tsx?|m?js)$/.test(file);
const isWording = (file) => /^messages\/.*\.json$/.test(file);
const isScreen = (file) =>
  !isTest(file) && /^(app|components|public)\/|^(next|postcss|tailwind)\.config\.|^instrumentation-client\./.test(file);

/** A feature has the same name in each layer. */
function featureOf(file) {
  const inFolder = /^(?:server\/(?:features|core|platform)|client|components|protocol)\/([\w-]+)\//;
  const inOneFile = /^(?:prisma\/schema|messages\/[\w-]+)\/([\w-]+)\.\w+$/;
  return (inFolder.exec(file) ?? inOneFile.exec(file))?.[1];
}

/** Whether one of the file's folders has this name, or its own name starts with it. */
const isNamedFor = (file, name) => new RegExp(`/${name}[/.-]`).test(file);

/** What a file loads when it runs. Imports of types are left to the type checker. */
function importsOf(file, sources) {
  const statements = /^(?:import|export) (?!type )(?:[\w\s{},*$]* from )?"([^"]+)"|\b(?:import|new URL)\("([^"]+)"/gm;
  return [...sources.get(file).matchAll(statements)]
    .map((match) => match[1] ?? match[2])
    .filter((name) => /^(@\/|\.)/.test(name))
    .map((name) => (name.startsWith("@/") ? name.slice(2) : path.join(path.dirname(file), name)))
    .flatMap((name) => [name, `${name}.ts`, `${name}.tsx`, `${name}/index.ts`]);
}

/** Gives a function from some files to those files and all that import them, at any distance. */
function importersIn(sources) {
  const importers = new Map();
  for (const file of sources.keys()) {
    for (const imported of importsOf(file, sources))
      importers.set(imported, [...(importers.get(imported) ?? []), file]);
  }
  return (files) => {
    const reached = new Set(files);
    for (const file of reached) {
      for (const importer of importers.get(file) ?? []) {
        if (isTest(importer) || !listsEveryFeature(importer)) reached.add(importer);
      }
    }
    return [...reached];
  };
}

/**
 * @param {string[]} changed Paths from the root, those of deleted files too.
 * @param {Map<string, string>} sources The text of each file of code.
 * @param {string[]} candidates The tests to choose from, of Vitest and of Playwright.
 * @returns Each chosen test with the first reason found for it, and whether any of them runs the built product.
 */
export function chooseTests(changed, sources, candidates) {
  const withImporters = importersIn(sources);
  const filesMatching = (isMatch) => [...sources].filter(([, text]) => isMatch(text)).map(([file]) => file);
  const changedIn = (pattern) => changed.filter((file) => pattern.test(file) && !isTest(file));
  const tests = candidates.filter(isTest);
  const specs = candidates.filter(isSpec);
  const reasons = new Map();
  function choose(files, reason) {
    for (const file of files) if (candidates.includes(file) && !reasons.has(file)) reasons.set(file, reason);
  }

  choose(changed, "changed");
  // The server imports all wording, for its mail, so wording goes by the feature that its file is named for.
  const reached = withImporters(changed.filter((file) => !isWording(file)));
  choose(reached.filter(isTest), "imports a changed file");
  choose(withImporters(changedIn(/^(e2e|testing)\//)), "imports a changed file");
  // A test that reads a page of the docs or a fixture has its name in a string.
  for (const name of changedIn(/^(docs|testing)\//)
    .filter((file) => !isCode(file))
    .map((file) => path.basename(file))) {
    const readers = filesMatching((text) => new RegExp(`["/]${name.replace(/\W/g, "\\$&")}["\`]`).test(text));
    choose(withImporters(readers).filter(isTest), `reads ${name}`);
  }

  // Tests call the server over HTTP, so a feature's tests stand in for whatever in it imports the change.
  const touched = [
    ...changed.filter((file) => !isScreen(file)),
    ...reached.filter((file) => file.startsWith("server/")),
  ];
  for (const feature of new Set(touched.flatMap((file) => (isTest(file) ? [] : (featureOf(file) ?? []))))) {
    choose(
      tests.filter((file) => isNamedFor(file, feature)),
      `tests ${feature}`,
    );
  }
  if (changedIn(/^(server|protocol)\//).length > 0) choose(namedTests.wholeApi, "goes through every procedure");
  if (changedIn(/^prisma\//).length > 0) choose(namedTests.storedData, "tests the schema and its migrations");
  if (changedIn(/^messages\//).length > 0)
    choose(
      tests.filter((file) => file.startsWith("messages/")),
      "tests messages",
    );

  for (const screen of changed.filter((file) => isScreen(file) || isWording(file))) {
    // A page is a thin frame around a feature's components.
    const parts = screen.startsWith("app/") && sources.has(screen) ? importsOf(screen, sources) : [screen];
    const names = parts.flatMap((file) => featureOf(file) ?? []).map((feature) => specNames[feature] ?? feature);
    const own = specs.filter((file) => names.some((name) => isNamedFor(file, name)));
    if (own.length > 0) choose(own, "shows a changed feature's screens");
    else choose(namedTests.everyPage, "opens every page, for a screen with no browser test of its own");
  }
  if (changedIn(/^e2e\/canary\//).length > 0) choose(namedTests.canary, "runs the canary's steps");

  if (changedIn(/^(package-lock\.json|vitest\.config\.ts|testing\/global-setup\.ts)$/).length > 0) {
    choose(tests, "what every test runs on has changed");
  }
  if (changedIn(/^(playwright\.config|e2e\/global-setup)\.ts$/).length > 0) {
    choose(specs, "what every browser test runs on has changed");
  }

  const startProduct = filesMatching((text) => /^import \{[^}]*\b(createServerProcess|runCommand)\b/m.test(text));
  const needsBuild = [...specs, ...withImporters(startProduct)].some((file) => reasons.has(file));
  return { reasons, needsBuild };
}
