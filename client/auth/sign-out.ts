import { AUTH_PATH } from "@/protocol/auth/wire";
import { fetchRoute } from "../connection";
import { forgetKeptKeys } from "../device/unlock";
import type { Session } from "../session";

/** If the server cannot be reached this throws, but the device has forgotten the key and opens nothing after a reload. */
export async function signOut(session: Session): Promise<void> {
  await forgetKeptKeys(session.storage);
  await session.keyrings.saveTrust().catch(() => undefined);
  await fetchRoute(session, `${AUTH_PATH}/signout`, { method: "POST" });
  session.close();
}
