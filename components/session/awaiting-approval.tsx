import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { useTranslations } from "use-intl";
import { Page } from "../ui/page";
import { Solo } from "../ui/solo";
import { useRefreshSession, useSession, useTRPC } from "./session";
import { SignOutButton } from "./sign-out-button";

const checkEveryMs = 10_000;

export function AwaitingApproval() {
  const t = useTranslations("shell.awaiting");
  const { community } = useSession();
  const trpc = useTRPC();
  const refresh = useRefreshSession();
  const { data, dataUpdatedAt } = useQuery(
    trpc.profiles.standing.queryOptions(undefined, { refetchInterval: checkEveryMs }),
  );

  useEffect(() => {
    // A failure is tried again at the next check.
    if (data?.status === "active") refresh().catch(() => {});
  }, [data, dataUpdatedAt, refresh]);

  return (
    <Solo>
      <Page title={t("title")} description={t("body", { community: community.name })}>
        <SignOutButton variant="secondary" className="self-start" />
      </Page>
    </Solo>
  );
}
