import { useQueryClient } from "@tanstack/react-query";
import { boardTopic } from "@/protocol/board/post";
import { useTRPC } from "../session/session";
import { useLiveRefresh } from "../session/use-live";

export function useLiveBoard() {
  useLiveRefresh(boardTopic, useTRPC().board.pathKey());
}

/** For after the member's own change, which should show even while the live stream is down. */
export function useRefreshBoard() {
  const queryClient = useQueryClient();
  const trpc = useTRPC();
  return () => queryClient.invalidateQueries(trpc.board.pathFilter());
}
