import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import type { Transaction } from "@/server/platform/db/client";

/** Whether mail can go out: an admin has set a mail server, and this server is not locked. */
export async function mailEnabled(tx: Transaction): Promise<boolean> {
  const server = await tx.mailServer.findFirst({ select: { sender: true } });
  return server !== null && !unlessLocked(() => server.sender).locked;
}
