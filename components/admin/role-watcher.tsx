import { roleTopic } from "@/protocol/admin/members";
import { useRefreshSession, useSession } from "../session/session";
import { useLive } from "../session/use-live";

/** For every member: the menus follow a change of role without a reload. The server goes by the new role regardless. */
export function RoleWatcher() {
  const { member } = useSession();
  const refreshSession = useRefreshSession();
  useLive(roleTopic, ({ role }) => {
    if (role !== member.role) refreshSession().catch(() => undefined);
  });
  return null;
}
