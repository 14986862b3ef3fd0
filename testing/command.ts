import type { Command } from "commander";
import { vi } from "vitest";
import type { Environment } from "@/server/platform/settings/settings";
import { cleanEnvironment } from "./server-process";

/** Runs one command from the source, which needs no build. What it throws is passed on. */
export async function runInProcess(command: Command, args: string[], environment: Environment) {
  const output = { stdout: "", stderr: "" };
  const spies = [
    vi.spyOn(console, "log").mockImplementation((line) => void (output.stdout += `${line}\n`)),
    vi.spyOn(console, "error").mockImplementation((line) => void (output.stderr += `${line}\n`)),
  ];
  for (const [name, value] of Object.entries(cleanEnvironment(environment))) vi.stubEnv(name, value);
  try {
    await command.parseAsync(args, { from: "user" });
    return { code: process.exitCode ?? 0, ...output };
  } finally {
    process.exitCode = undefined;
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}
