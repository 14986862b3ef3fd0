import { useQueryClient } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "@/server/router";
import { useTRPC } from "../session/session";

type Outputs = inferRouterOutputs<AppRouter>;

export type ListedMember = Outputs["admin"]["members"]["members"][number];
export type Invitation = Outputs["admin"]["invite"];
export type Health = Outputs["admin"]["health"];
export type SavedSettings = Outputs["community"]["settings"];

/** Reloads the list and the notices after a change to a member. */
export function useReloadMembers(): () => Promise<void> {
  const queryClient = useQueryClient();
  const trpc = useTRPC();
  return () => queryClient.invalidateQueries(trpc.admin.pathFilter());
}

export type MemberDialogProps = { member: ListedMember; onClose: () => void };
