import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { runInProcess } from "@/testing/command";
import { expectedMembers, memberFiles } from "@/testing/import-files";
import { startTestServer } from "@/testing/server";
import { importCommand } from "./import";

const folder = await mkdtemp(path.join(tmpdir(), "quiet-hours-import-"));
afterAll(() => rm(folder, { recursive: true }));

async function run(kind, content, flags, environment = { DATA_DIR: path.join(folder, "no-community") }) {
  const file = path.join(folder, "list.csv");
  await writeFile(file, content);
  return runInProcess(importCommand, [kind, file, ...flags], environment);
}

test("--check --json prints the rows, with no database", async () => {
  const { code, stdout } = await run("members", memberFiles.spreadsheet, ["--check", "--json"]);
  expect([code, JSON.parse(stdout)]).toEqual([0, { rows: expectedMembers, problems: [] }]);
});

test("a problem names its line and cause, and a question its flag", async () => {
  const file = "Name,Email,Stand\nBaker,baker,1\nTutor,,1.30";
  const problemsWith = async (...flags) => {
    const { code, stdout } = await run("members", file, ["--check", "--json", ...flags]);
    expect(code).toBe(1);
    return JSON.parse(stdout).problems;
  };
  const badEmail = { line: 2, message: expect.stringContaining("“baker” is not an email address") };
  expect(await problemsWith()).toEqual([{ line: 1, message: expect.stringContaining("--column balance=3 (Stand)") }]);
  expect(await problemsWith("--column", "balance=Stand")).toEqual([
    badEmail,
    { line: 3, message: expect.stringContaining("--decimals clock") },
  ]);
  expect(await problemsWith("--column", "balance=3", "--decimals", "clock")).toEqual([badEmail]);
});

test("members and payments are imported beside a live server, before it has an admin", async () => {
  const server = await startTestServer();
  try {
    const members = await run("members", memberFiles.plain, [], server.environment);
    expect(members.code).toBe(0);
    expect(members.stdout).toContain(`No Email Yet,,0600000004,${server.baseUrl}/sign-up#`);

    const file = "Date,From,To,Amount\n01/02/2024,Bike Repair,Panadería,1";
    const flags = ["--date-order", "day-first"];
    const unanswered = await run("payments", file, flags, server.environment);
    expect(unanswered).toMatchObject({ code: 1, stderr: expect.stringContaining("--history included") });
    const { stdout } = await run("payments", file, [...flags, "--history", "add", "--json"], server.environment);
    expect(JSON.parse(stdout)).toMatchObject({ imported: true, counts: { added: 1 }, problems: [] });
    expect(await server.db.payment.count()).toBe(4);
  } finally {
    await server.close();
  }
});
