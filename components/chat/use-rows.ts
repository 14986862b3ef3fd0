import { useMemo, useState } from "react";
import { layOut } from "@/client/chat/rows";
import type { TimelineState } from "@/client/chat/timeline";
import { MINUTE_MS } from "@/protocol/durations";
import type { Keyring } from "@/protocol/keyrings/keyring";
import { useSession } from "../session/session";
import { useDateText } from "../ui/date-time";

/** Every time zone's midnight falls on a quarter of an hour. */
const quarterMs = 15 * MINUTE_MS;

function rememberingDays(format: (at: string) => string) {
  const days = new Map<number, string>();
  return (at: string) => {
    const quarter = Math.floor(Date.parse(at) / quarterMs);
    const day = days.get(quarter) ?? format(at);
    days.set(quarter, day);
    return day;
  };
}

/** The rows to show, and whether they last changed at the top, which the list must make up for to keep its place. */
export function useRows<Dealing extends { id: string; at: string }>(
  state: TimelineState,
  keyring: Keyring | null,
  dealings: Dealing[],
) {
  const memberId = useSession().member.id;
  const dateText = useDateText();
  const dayOf = useMemo(() => rememberingDays((at) => dateText(at, "date")), [dateText]);
  const { entries, pending, hasOlder, hasNewer, unread } = state;
  const rows = useMemo(
    () => layOut({ entries, pending, hasOlder, hasNewer, unread, memberId, keyring, dealings, dayOf }),
    [entries, pending, hasOlder, hasNewer, unread, memberId, keyring, dealings, dayOf],
  );

  const [shown, setShown] = useState({ rows, shifted: false });
  if (shown.rows !== rows) {
    setShown({ rows, shifted: shown.rows[0]?.key !== rows[0]?.key && shown.rows.at(-1)?.key === rows.at(-1)?.key });
  }
  return shown;
}
