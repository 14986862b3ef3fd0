import type { Connection } from "../connection";
import { openSession, type Session } from "../session";

/** After a reload or in a new tab. Null if the member must sign in: the session ended, or the device lost its storage. */
export async function resumeSession(connection: Connection): Promise<Session | null> {
  const welcome = await connection.api.auth.welcome.query();
  return welcome && openSession(connection, welcome);
}
