import { expect, onTestFinished, test } from "vitest";
import { addNeighbours } from "@/bench/neighbours";
import { limits } from "@/protocol/limits";
import { textsIn } from "@/testing/chat";
import { partyOf, refusal } from "@/testing/ledger";
import { startTestServer } from "@/testing/server";
import { changeGroup, createGroup } from "./groups";
import { sendMessage } from "./messages";

test("a group takes 500 participants and no more", async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const [gardener, baker] = [await server.join("Gardener"), await server.join("Baker")];
  const query = (sql: string, values: unknown[]) => server.services.pool.query(sql, values);
  const neighbours = await addNeighbours(
    { url: server.baseUrl, query },
    server.services.communityId,
    limits.holdersPerKeyring - 2,
  );
  const crowd = neighbours.map(({ party }) => party);
  const group = await createGroup(gardener, { name: "Everyone", parties: [partyOf(baker), ...crowd] });
  await sendMessage(baker, group, { text: "Hello, all" });
  expect(await textsIn(gardener, group)).toEqual(["Hello, all"]);
  const holders = [{ party: partyOf(await server.admin()), role: "holder" }];
  expect(await refusal(changeGroup(gardener, group, [{ type: "add", holders }]))).toBe("too_many_holders");
});
