import { build } from "./steps.js";

// As `prepare`, this builds what `npm pack` or an install from git ships. npm runs it after a plain install in the
// checkout as well, where nobody has asked for a build.
const { npm_lifecycle_event: event, npm_command: command, INIT_CWD: startedIn = "" } = process.env;
const isPlainInstall =
  event === "prepare" && !["pack", "publish"].includes(command) && startedIn.startsWith(process.cwd());

if (!isPlainInstall) await build();
