import { QueryClientProvider, useQuery } from "@tanstack/react-query";
import { useEffect, useState, type ReactNode } from "react";
import { IntlProvider, useLocale, useTranslations } from "use-intl";
import type { Session } from "@/client/session";
import { languageOf } from "@/messages/languages";
import { ConfirmProvider } from "../ui/confirm";
import { Page } from "../ui/page";
import { ErrorState, Loading } from "../ui/query-state";
import { Solo } from "../ui/solo";
import { AwaitingApproval } from "./awaiting-approval";
import { TRPCProvider, useTab } from "./connection";
import { defineQuery } from "./define-query";
import { signInAgain } from "./navigation";
import { createQueryClient } from "./query-client";
import { SessionContext, useRefreshSession } from "./session";

/** Shows its children to an active member only, resuming the session first if need be. */
export function SessionGate({ children }: { children: ReactNode }) {
  const { session } = useTab();
  const [shown, setShown] = useState({ session, count: 0 });
  if (shown.session !== session) setShown({ session, count: shown.count + 1 });

  if (!session) return <Resume />;
  return (
    <SessionProvider key={shown.count} session={session}>
      {session.member.status === "awaitingApproval" ? <AwaitingApproval /> : children}
    </SessionProvider>
  );
}

const resumeAgainMs = 5000;

const resumeQuery = defineQuery((refresh: () => Promise<void>) => refresh().then(() => null));

function Resume() {
  const t = useTranslations();
  const refresh = useRefreshSession();
  const { error, refetch } = useQuery({
    ...resumeQuery(refresh),
    gcTime: 0,
    refetchInterval: ({ state }) => (state.error ? resumeAgainMs : false),
  });
  if (!error) {
    return (
      <main className="flex h-dvh">
        <Loading label={t("shell.opening")} />
      </main>
    );
  }
  return (
    <Solo>
      <Page title={t("shell.cannotOpen")}>
        <ErrorState error={error} onRetry={refetch} />
      </Page>
    </Solo>
  );
}

function SessionProvider({ session, children }: { session: Session; children: ReactNode }) {
  const locale = useLocale();
  const [queryClient] = useState(() => createQueryClient(signInAgain));

  useEffect(
    () =>
      session.live.onStatus(() => {
        if (session.live.status === "signed_out") signInAgain();
      }),
    [session],
  );

  // Mail follows the language of a member's first browser until they choose. A failure is made good at the next visit.
  useEffect(() => {
    const { locale: mailLocale, timeZone } = session.member;
    if (mailLocale !== null) return;
    session.api.profiles.savePreferences.mutate({ locale: languageOf(locale), timeZone }).catch(() => undefined);
  }, [session, locale]);

  return (
    <SessionContext value={session}>
      <IntlProvider locale={locale} timeZone={session.member.timeZone ?? undefined}>
        <QueryClientProvider client={queryClient}>
          <TRPCProvider trpcClient={session.api} queryClient={queryClient}>
            <ConfirmProvider>{children}</ConfirmProvider>
          </TRPCProvider>
        </QueryClientProvider>
      </IntlProvider>
    </SessionContext>
  );
}
