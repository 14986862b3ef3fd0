import { useQueryClient, type QueryKey } from "@tanstack/react-query";
import { useEffect, useEffectEvent } from "react";
import type { Topic } from "@/protocol/live";
import { useSession } from "./session";

export function useLive<Data>(topic: Topic<Data>, handler: (data: Data) => void): void {
  const { live } = useSession();
  const onEvent = useEffectEvent(handler);
  useEffect(() => live.on(topic, (data) => onEvent(data)), [live, topic]);
}

/** Events may be missed while the stream is down, so this is the moment to catch up. */
function useLiveConnected(handler: () => void): void {
  const { live } = useSession();
  const onConnected = useEffectEvent(handler);
  useEffect(() => live.onConnected(() => onConnected()), [live]);
}

/** Keeps the queries under some keys up to date with a topic. */
export function useLiveRefresh<Data>(topic: Topic<Data>, ...keys: QueryKey[]): void {
  const queryClient = useQueryClient();
  function refresh() {
    for (const queryKey of keys) void queryClient.invalidateQueries({ queryKey });
  }
  useLive(topic, refresh);
  useLiveConnected(refresh);
}
