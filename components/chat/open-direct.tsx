import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { useEffect } from "react";
import { chatListOf } from "@/client/chat/chat-list";
import { openDirect } from "@/client/chat/conversations";
import type { Session } from "@/client/session";
import { directCircle } from "@/protocol/chat/conversation";
import { AppError } from "@/protocol/errors";
import { isPartyId, type PartyId, person, team } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { Loading } from "../ui/query-state";
import { showChat } from "./navigation";
import { Unopened } from "./unopened";
import { useOwnParty } from "./use-own-party";

const directChatQuery = defineQuery(async (session: Session, own: PartyId, party: PartyId) => {
  if (!isPartyId(party)) throw new AppError("not_found");
  const list = chatListOf(session);
  const known = list.get().conversations?.find(({ subject }) => subject === directCircle(own, party));
  const { id } = known ?? (await openDirect(session, party, own));
  if (!known) list.noteChange(id);
  return id;
});

/** Finds or starts the chat with a member (with `?organisation`, an organisation), and moves on to its own address. */
export function OpenDirect({ partnerId }: { partnerId: string }) {
  const session = useSession();
  const acting = useOwnParty();
  const party = useSearchParams().has("organisation") ? team(partnerId) : person(partnerId);
  const me = person(session.member.id);
  const own = party === me || party === acting ? me : acting;

  const { data, error, refetch } = useQuery(directChatQuery(session, own, party));
  useEffect(() => {
    if (data) showChat(`/chat/${data}`, { replace: true });
  }, [data]);

  return error ? <Unopened error={error} onRetry={refetch} /> : <Loading />;
}
