/** `npm run -s bench -- [SUITE…] [--json]`. Results go to standard output, progress to standard error. */
import { inspect, parseArgs } from "node:util";
import { suites } from "./suites";

const { values, positionals } = parseArgs({ options: { json: { type: "boolean" } }, allowPositionals: true });
const unknown = positionals.filter((name) => !suites.has(name));
if (unknown.length > 0) {
  console.error(`There is no suite called ${unknown.join(", ")}. Choose from: ${[...suites.keys()].join(", ")}.`);
  process.exit(2);
}

const results = {};
for (const [name, run] of suites) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  console.error(`Measuring ${name}…`);
  Object.assign(results, await run());
}
console.log(values.json ? JSON.stringify(results) : inspect(results, { depth: null, breakLength: 120 }));
