import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";
import { noCircles } from "./scripts/lint/folders.js";

const tests = ["**/*.test.{ts,tsx}", "**/*.cases.ts", "e2e/**", "testing/**"];
const layers = ["app", "components", "client", "protocol", "server", "cli", "testing", "e2e", "bench"];

const sealingLibraries = {
  regex: "^(hpke|@panva/hpke-noble|@noble/(post-quantum|curves|ciphers))(/|$)",
  message: "Only protocol/crypto imports a sealing library.",
};
const react = { regex: "^(react|react-dom|next)(/|$)", message: "This folder runs without React." };
const backEnd = { regex: "^(node:|pg$|@prisma/)", message: "This folder runs in the browser too." };

/** Imports point one way: app → components → client → protocol ← server ← cli. */
function layer(folder, mayImport, { typesFrom = [], alsoRefused = [sealingLibraries] } = {}) {
  const others = layers.filter((name) => name !== folder.split("/")[0] && !mayImport.includes(name));
  const refused = others.map((name) => ({
    regex: `^(@/|(\\.\\./)+)${name}/`,
    allowTypeImports: typesFrom.includes(name),
    message: `${folder} does not import from ${name}: see docs/architecture.md.`,
  }));
  return {
    files: [`${folder}/**`],
    ignores: tests,
    rules: { "no-restricted-imports": ["error", { patterns: [...refused, ...alsoRefused] }] },
  };
}

/** A tier of the server imports none above it, and none of the three files at the top. */
function tier(name, above) {
  const refused = {
    regex: `^(@/server/|(\\.\\./){2,})((main|router|features)$${above.map((other) => `|${other}/`).join("")})`,
    message: `server/${name} imports nothing above it, and is handed what it needs at start: see docs/architecture.md.`,
  };
  return layer(`server/${name}`, ["protocol"], { alsoRefused: [sealingLibraries, refused] });
}

export default defineConfig(
  globalIgnores([
    ".next",
    "dist",
    "data",
    "server/platform/db/generated",
    "test-results",
    "playwright-report",
    "next-env.d.ts",
  ]),
  js.configs.recommended,
  {
    files: ["**/*.{js,mjs}"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly", fetch: "readonly" } },
  },
  {
    files: ["**/*.{ts,tsx}"],
    extends: [typescript.configs.recommended],
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: tests,
    rules: { "@typescript-eslint/no-non-null-assertion": "error" },
  },
  {
    files: ["{app,components}/**"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  {
    files: ["components/**"],
    ignores: tests,
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: ':matches(Property[key.name="queryKey"], VariableDeclarator[id.name="queryKey"]) > ArrayExpression',
          message: "Take a query's key from useTRPC or defineQuery.",
        },
      ],
    },
  },
  // Playwright reads a fixture's needs from its first parameter, which must be a pattern even when it has none.
  { files: ["e2e/**"], rules: { "no-empty-pattern": "off" } },
  layer("app", ["components", "client", "protocol"]),
  layer("components", ["client", "protocol"], { typesFrom: ["server"] }),
  layer("client", ["protocol"], { typesFrom: ["server"], alsoRefused: [sealingLibraries, react, backEnd] }),
  layer("protocol", [], { alsoRefused: [sealingLibraries, react, backEnd] }),
  layer("protocol/crypto", [], { alsoRefused: [react, backEnd] }),
  layer("server", ["protocol"]),
  tier("features", []),
  tier("core", ["features"]),
  tier("platform", ["features", "core"]),
  {
    files: ["server/*.ts", "server/*/*.ts", "server/!(features|core|platform)/**/*.ts"],
    ignores: [...tests, "server/{main,router,features}.ts"],
    rules: { "no-restricted-syntax": ["error", { selector: "Program", message: "Put this in a folder of a tier." }] },
  },
  {
    files: ["{server,components}/**"],
    ignores: tests,
    plugins: { folders: { rules: { "no-circles": noCircles } } },
    rules: { "folders/no-circles": "error" },
  },
  layer("cli", ["server", "protocol"]),
  layer("cli/demo", ["server", "client", "protocol"]),
);
