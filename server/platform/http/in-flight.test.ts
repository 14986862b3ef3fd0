import { PassThrough } from "node:stream";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { limits } from "@/protocol/limits";
import { readBody } from "./body";
import { createAllowance } from "./in-flight";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const staying = new AbortController().signal;

function watch(promise) {
  const seen = { state: "waiting" };
  promise.then(
    () => (seen.state = "admitted"),
    (error) => (seen.state = error.code),
  );
  return () => vi.advanceTimersByTimeAsync(0).then(() => seen.state);
}

test("a small claim does not overtake a large one, unless that one's caller has had their share", async () => {
  const take = createAllowance({ each: 6, all: 10 });
  const first = await take("first", 6, staying);
  const overOwnShare = watch(take("first", 1, staying));
  expect(await watch(take("second", 2, staying))()).toBe("admitted");
  const [large, small] = [watch(take("third", 5, staying)), watch(take("fourth", 1, staying))];
  expect([await overOwnShare(), await large(), await small()]).toEqual(["waiting", "waiting", "waiting"]);
  first.giveBack();
  expect([await overOwnShare(), await large(), await small()]).toEqual(["admitted", "admitted", "admitted"]);
});

test("a claim ends when its caller leaves or its time is up, and those behind it move on", async () => {
  const take = createAllowance({ each: 10, all: 10 });
  await take("first", 9, staying);
  const leaving = new AbortController();
  const [gone, behind] = [watch(take("second", 5, leaving.signal)), watch(take("third", 1, staying))];
  leaving.abort();
  expect([await gone(), await behind()]).toEqual(["rate_limited", "admitted"]);
  const late = watch(take("fourth", 1, staying));
  await vi.advanceTimersByTimeAsync(limits.waitForRoomSeconds * 1000);
  expect(await late()).toBe("rate_limited");
});

test("a slow body is waited for, and one that has stopped is broken off", async () => {
  const request = Object.assign(new PassThrough(), { headers: {} });
  const reading = watch(readBody(request, 100));
  const stalledMs = limits.stalledTransferSeconds * 1000;
  for (let sent = 0; sent < 3; sent++) {
    request.emit("data", Buffer.of(sent));
    await vi.advanceTimersByTimeAsync(stalledMs - 1);
  }
  expect(await reading()).toBe("waiting");
  await vi.advanceTimersByTimeAsync(1);
  expect(await reading()).toBe("malformed");
});
