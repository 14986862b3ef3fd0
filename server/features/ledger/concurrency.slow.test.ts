import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { lineOf, partyOf, refusal, sealLine } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";
import { verifyLedger } from "./verify";

const [floorMinutes, ceilingMinutes] = [-240, 240];

/** Many times the database's connections. With all at once, a busy machine would not answer the last within a call's minute. */
const atOnce = 200;

test("1,000 payments among 10 accounts, 200 at a time, keep the books", { timeout: 600_000 }, async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const members = [await server.admin()];
  while (members.length < 10) members.push(await server.join(`Member${members.length}`));
  await server.configure({ floorMinutes, ceilingMinutes });

  const draws = fc.sample(
    fc.noBias(fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 200 }))),
    {
      seed: 5,
      numRuns: 500,
    },
  );
  const calls = [];
  for (const [index, [first, step, minutes]] of draws.entries()) {
    const [one, other] = [members[first], members[(first + step) % 10]];
    const there = { payer: one, payment: await sealLine(one, lineOf(partyOf(one), partyOf(other), minutes)) };
    const back = { payer: other, payment: await sealLine(other, lineOf(partyOf(other), partyOf(one), 201 - minutes)) };
    calls.push(there, back, ...(index % 5 === 0 ? [there] : []));
  }

  const outcomes = [];
  const unsent = calls.entries();
  async function keepSending() {
    for (const [index, { payer, payment }] of unsent)
      outcomes[index] = await refusal(payer.api.payments.make.mutate({ payments: [payment], repeatConfirmed: true }));
  }
  await Promise.all(Array.from({ length: atOnce }, keepSending));
  expect(new Set(outcomes)).toEqual(new Set(["accepted", "floor_reached", "ceiling_reached"]));

  const accepted = new Set(calls.filter((_, index) => outcomes[index] === "accepted").map(({ payment }) => payment.id));
  const stored = await server.db.payment.findMany({ orderBy: { sequence: "asc" } });
  expect(stored.map(({ id }) => id).sort()).toEqual([...accepted].sort());

  const balances = Object.fromEntries(members.map(({ member }) => [member.id, 0]));
  for (const { fromAccountId, toAccountId, amountMinutes } of stored) {
    expect((balances[fromAccountId] -= amountMinutes)).toBeGreaterThanOrEqual(floorMinutes);
    expect((balances[toAccountId] += amountMinutes)).toBeLessThanOrEqual(ceilingMinutes);
  }
  const accounts = await server.db.account.findMany({ where: { memberId: { not: null } } });
  expect(Object.fromEntries(accounts.map(({ id, balanceMinutes }) => [id, Number(balanceMinutes)]))).toEqual(balances);
  expect(await verifyLedger(server.db)).toEqual([]);
});
