import { expect, onTestFinished, test } from "vitest";
import { embeddedFolder, findPostmaster } from "@/server/platform/db/embedded/cluster";
import { hasCode } from "@/server/platform/system/errors";
import { createServerProcess } from "../server-process";
import { startTraffic } from "./traffic";

const kills = Number(process.env.FAULT_KILLS ?? 4);

function killNow(pid) {
  try {
    process.kill(pid, "SIGKILL");
  } catch (error) {
    if (!hasCode(error, "ESRCH")) throw error;
  }
}

async function killDatabase(server, { withWorkers }) {
  const workers = withWorkers
    ? await server.query("SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()")
    : [];
  for (const { pid } of [await findPostmaster(embeddedFolder(server.dataDir)), ...workers]) killNow(pid);
}

const faults = [
  (server) => server.kill().then(() => server.start()),
  (server) => killDatabase(server, { withWorkers: true }),
  (server) =>
    killDatabase(server, { withWorkers: true })
      .then(() => server.kill())
      .then(() => server.start()),
  (server) => killDatabase(server, { withWorkers: false }),
];

test(
  `nothing is lost or doubled over ${kills} kills of the server and the database`,
  { timeout: 120_000 + kills * 60_000 },
  async () => {
    const server = await createServerProcess();
    onTestFinished(() => server.close());
    await server.start();
    await server.configure({ floorMinutes: -600_000, ceilingMinutes: 600_000 });

    const failures = {};
    const counting = (send) => async (input, init) => {
      const reply = await send(input, init);
      if (reply.status >= 400) failures[reply.status] = (failures[reply.status] ?? 0) + 1;
      return reply;
    };
    const members = [];
    for (const name of ["Gardener", "Baker", "Tutor"])
      members.push(await server.join(name, { connection: server.connect(counting) }));

    const traffic = await startTraffic(members.map((member, index) => [member, members[(index + 1) % members.length]]));
    onTestFinished(() => traffic.abandon());
    for (let kill = 0; kill < kills; kill++) {
      await traffic.progress();
      await faults[kill % faults.length](server);
    }
    await traffic.progress();
    const written = await traffic.finish();

    // A 409 is two members making the same keyring at once. A 401 would be a sign-out, and a 500 an outage misnamed.
    expect(Object.keys(failures).filter((status) => status !== "409")).toEqual(["503"]);
    expect(await server.run(["verify"])).toMatchObject({ code: 0, stdout: expect.stringMatching(/ledger/i) });
    expect(await server.query(`SELECT count(*)::int FROM "AuditEntry" WHERE action = 'payment.made'`)).toEqual([
      { count: written.payments },
    ]);
    console.log({ kills, ...written, failures });
  },
);
