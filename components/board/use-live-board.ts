import { useQueryClient } from "@tanstack/react-query";
import { boardTopic } from "@/protocol/board/post";
import { useLiveRefresh } from "../session/use-live";

/** tRPC's keys start with the procedure's path, so this covers its board queries and the opened private posts alike. */
export const boardKey = [["board"]] as const;

export function useLiveBoard() {
  useLiveRefresh(boardTopic, boardKey);
}

/** For after the member's own change, which should show even while the live stream is down. */
export function useRefreshBoard() {
  const queryClient = useQueryClient();
  return () => queryClient.invalidateQueries({ queryKey: boardKey });
}
