import { expect, onTestFinished, test } from "vitest";
import { changeRole } from "@/client/admin/members";
import { createPrivatePost, loadPrivatePost } from "@/client/board/private-posts";
import { limits } from "@/protocol/limits";
import { MODERATORS, person } from "@/protocol/party";
import { saboteurOf } from "../keys/saboteur";
import { startTestServer } from "../server";

/** The other rotations come with useless grants, which cost less to make. */
const WORKING_GRANTS = Number(process.env.WORKING_GRANTS ?? 200);

test("8,000 rotations of a team before a promotion", { timeout: 3_600_000 }, async () => {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  const [admin, baker, tutor] = [await server.admin(), await server.join("Baker"), await server.join("Tutor")];
  const saboteur = saboteurOf(await server.join("Moderator"));
  await changeRole(admin, saboteur.session.member.id, "moderator");
  const before = await createPrivatePost(baker, { title: "Before", text: "" });
  server.closeSessions();
  let working = 0;
  const isUseless = ({ party }) => party === saboteur.party || working++ >= WORKING_GRANTS;
  await saboteur.storeRotations(server, MODERATORS, limits.grantsPerChange, { isUseless });

  await changeRole(admin, tutor.member.id, "moderator");
  // The generations from before the flood, its working ones, and the admin's own on top of a spoiled one.
  const granted = await server.db.grant.count({ where: { party: person(tutor.member.id) } });
  expect(granted).toBe(1 + WORKING_GRANTS + Number(WORKING_GRANTS < limits.grantsPerChange));
  expect((await loadPrivatePost(tutor, before.id)).body.content.title).toBe("Before");
});
