import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "next/navigation";
import { useEffect } from "react";
import { chatListOf } from "@/client/chat/chat-list";
import { openDirect } from "@/client/chat/conversations";
import { directCircle } from "@/protocol/chat/conversation";
import { AppError } from "@/protocol/errors";
import { isPartyId, person, team } from "@/protocol/party";
import { useSession } from "../session/session";
import { Loading } from "../ui/query-state";
import { showChat } from "./navigation";
import { Unopened } from "./unopened";
import { useOwnParty } from "./use-own-party";

/** Finds or starts the chat with a member (with `?organisation`, an organisation), and moves on to its own address. */
export function OpenDirect({ partnerId }: { partnerId: string }) {
  const session = useSession();
  const acting = useOwnParty();
  const party = useSearchParams().has("organisation") ? team(partnerId) : person(partnerId);
  const me = person(session.member.id);
  const own = party === me || party === acting ? me : acting;

  const { data, error, refetch } = useQuery({
    queryKey: ["chat", "direct", own, party],
    networkMode: "always",
    async queryFn() {
      if (!isPartyId(party)) throw new AppError("not_found");
      const list = chatListOf(session);
      const known = list.get().conversations?.find(({ subject }) => subject === directCircle(own, party));
      const { id } = known ?? (await openDirect(session, party, own));
      if (!known) list.noteChange(id);
      return id;
    },
  });
  useEffect(() => {
    if (data) showChat(`/chat/${data}`, { replace: true });
  }, [data]);

  return error ? <Unopened error={error} onRetry={refetch} /> : <Loading />;
}
