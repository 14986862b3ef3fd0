import { confirmRecoveryKey } from "@/client/auth/confirm-recovery-key";
import { signOut } from "@/client/auth/sign-out";
import { signUp, tokenIn } from "@/client/auth/sign-up";
import { connect } from "@/client/node-connection";
import type { Session } from "@/client/session";
import type { Admission } from "@/protocol/auth/wire";
import { issueSetUpLink } from "@/server/core/auth/set-up";
import type { Services } from "@/server/core/context/context";
import { systemContext } from "@/server/core/start-up/services";
import { localUrl } from "../passphrase";
import { seedBoard } from "./board";
import { seedChat } from "./chat";
import { seedFiles } from "./files";
import { seedLedger } from "./ledger";
import { demoEmail, demoPassword } from "./members";
import { seedProfiles } from "./profiles";

/** Fills an empty community through the real client, against this very server. */
export async function seedDemo(services: Services): Promise<void> {
  const sessions: Session[] = [];
  async function join(name: string, admission: Admission = {}): Promise<Session> {
    const applicant = { name, email: demoEmail(name), password: demoPassword, ...admission };
    const { session, recoveryKey } = await signUp(connect(localUrl(services.settings)), applicant);
    sessions.push(session);
    await confirmRecoveryKey(session, recoveryKey);
    return session;
  }

  const link = await issueSetUpLink(systemContext(services));
  if (!link) throw new Error("The demo's database already has members.");
  // Hundreds of requests would push the address and the password off the screen.
  const { level } = services.log;
  if (level === "info") services.log.level = "warn";
  try {
    const admin = await join("Admin", { setUp: { token: tokenIn(link), communityName: "Demo Time Bank" } });
    await services.db.community.updateMany({ data: { settings: { signUp: "open" } } });
    const demo = { admin, gardener: await join("Gardener"), baker: await join("Baker"), tutor: await join("Tutor") };
    for (const seed of [seedLedger, seedChat, seedBoard, seedProfiles, seedFiles]) await seed(demo);
    for (const session of sessions) await signOut(session);
  } finally {
    for (const session of sessions) session.close();
    services.log.level = level;
  }
}
