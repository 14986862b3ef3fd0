import { build, buildServer } from "./steps.js";

const serves = process.argv[2] === "start" && !process.argv.includes("--help");
await (serves ? build() : buildServer());
await import("../dist/cli.js");
