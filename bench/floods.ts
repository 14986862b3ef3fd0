/** What a member with a script costs the server in memory, and everyone else in waiting. */
import { setTimeout } from "node:timers/promises";
import { uploadFile } from "@/client/files/upload";
import type { Session } from "@/client/session";
import { encryptedPartBytes, PART_BYTES, partPath } from "@/protocol/files/parts";
import { limits } from "@/protocol/limits";
import type { ServerProcess } from "@/testing/server-process";
import { callTo, emptyPayments, stall } from "@/testing/stalled";
import { timeMs } from "./measure";
import { withServer } from "./stage";

const stallMs = 10_000;
const largeCall = callTo("payments.make", emptyPayments(5_333_000));
const partBody = new Uint8Array(encryptedPartBytes(2 * PART_BYTES, 1));

/** 100 file parts and 40 large calls, each short of its last byte. */
async function flood(member: Session) {
  const id = crypto.randomUUID();
  await member.api.files.beginUpload.mutate({ id, sizeBytes: 2 * PART_BYTES });
  const part = { method: "PUT", path: partPath(id, 1), body: partBody } as const;
  return Array.from({ length: 140 }, (_, index) => stall(member, index % 7 < 5 ? part : largeCall));
}

/** The longest that a probe waits for the server's one thread while `work` runs. */
async function longestWaitMs(server: ServerProcess, work: Promise<unknown>): Promise<number> {
  const state = { working: true };
  const done = work.finally(() => (state.working = false));
  let longest = 0;
  while (state.working) {
    longest = Math.max(longest, await timeMs(async () => (await fetch(`${server.url}/healthz`)).text()));
    await setTimeout(2);
  }
  await done;
  return Math.round(longest);
}

const measureFlood = (memberCount: number) =>
  withServer(async (server) => {
    const honest = await server.join("Baker");
    const rogues = [];
    for (let count = 0; count < memberCount; count++) rogues.push(await server.join(`Rogue ${count}`));
    const atRestMB = server.memoryMB("VmRSS");
    const stalled = (await Promise.all(rogues.map(flood))).flat();
    await setTimeout(stallMs);
    const stalledMB = server.memoryMB("VmHWM");
    const honestCallMs = Math.round(await timeMs(() => honest.api.profiles.own.query()));
    const upload = timeMs(() => uploadFile(honest, new File([new Uint8Array(2 * PART_BYTES)], "harvest.bin")));
    const honestUploadMs = Math.round(await upload);
    const waitMs = await longestWaitMs(server, Promise.all(stalled.map((request) => request.finish())));
    return {
      atRestMB,
      stalledMB,
      peakMB: server.memoryMB("VmHWM"),
      honestCallMs,
      honestUploadMs,
      longestWaitMs: waitMs,
    };
  });

const measureEmptyObjects = () =>
  withServer(async (server) => {
    const rogue = await server.join("Rogue");
    const waitFor = (call: typeof largeCall) => longestWaitMs(server, stall(rogue, call).finish());
    const atTheLimit = callTo("payments.make", emptyPayments(limits.jsonValues / 2 - 1));
    return {
      sixteenMB: await waitFor(largeCall),
      mostThatIsParsed: await waitFor(atTheLimit),
      peakMB: server.memoryMB("VmHWM"),
    };
  });

export async function measureFloods() {
  return {
    floodByOne: await measureFlood(1),
    floodBySix: await measureFlood(6),
    emptyObjectsWaitMs: await measureEmptyObjects(),
  };
}
