"use client";

import { usePathname } from "next/navigation";
import { useEffect, useRef, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { AdminNotices } from "../admin/admin-notices";
import { RoleWatcher } from "../admin/role-watcher";
import { AccountNotices } from "../auth/account-notices";
import { ChatPresence } from "../chat/chat-presence";
import { KeyringNotices } from "../keyrings/keyring-notices";
import { PaymentArrivals } from "../ledger/payment-arrivals";
import { ActingSwitcher } from "../organisations/acting-switcher";
import { BrowserSupport } from "../session/browser-support";
import { useSession } from "../session/session";
import { SessionGate } from "../session/session-gate";
import { Button } from "../ui/button";
import { Logo } from "../ui/logo";
import { Navigation } from "./navigation";
import { OfflineIndicator } from "./offline-indicator";

export function MemberShell({ children }: { children: ReactNode }) {
  return (
    <BrowserSupport>
      <SessionGate>
        <Frame>{children}</Frame>
        <ChatPresence />
        <PaymentArrivals />
        <RoleWatcher />
      </SessionGate>
    </BrowserSupport>
  );
}

/** After a move to another page the keyboard starts at its top, unless that page has placed the focus itself. */
function useFocusOnNavigation() {
  const main = useRef<HTMLElement>(null);
  const pathname = usePathname();
  const shownPathname = useRef(pathname);
  useEffect(() => {
    if (shownPathname.current === pathname) return;
    shownPathname.current = pathname;
    main.current?.scrollTo(0, 0);
    if (!document.activeElement?.closest("main, dialog")) main.current?.focus();
  }, [pathname]);
  return main;
}

function Frame({ children }: { children: ReactNode }) {
  const t = useTranslations("shell");
  const { community, member } = useSession();
  const main = useFocusOnNavigation();
  return (
    <div className="grid h-dvh grid-cols-1 grid-rows-[auto_minmax(0,1fr)_auto] md:grid-cols-[15rem_minmax(0,1fr)] md:grid-rows-[auto_minmax(0,1fr)] print:block print:h-auto">
      <header className="cramped-chat:hidden flex min-h-12 items-center justify-between gap-3 border-b bg-surface px-4 py-1 md:flex-col md:items-stretch md:border-e md:border-b-0 md:pt-6 md:pb-3 print:hidden">
        <Button
          variant="primary"
          className="fixed start-2 -top-20 z-30 focus:top-2"
          onClick={() => main.current?.focus()}
        >
          {t("skip")}
        </Button>
        <p className="flex min-w-16 flex-1 items-center gap-2.5 font-bold tracking-tight md:px-2 md:text-lg/tight">
          <Logo className="size-7 md:size-9" />
          <bdi className="line-clamp-1 wrap-anywhere md:line-clamp-2">{community.name}</bdi>
        </p>
        <div className="flex min-w-0 empty:hidden max-md:max-w-3/5">
          <ActingSwitcher />
        </div>
      </header>
      <Navigation />
      <main
        ref={main}
        tabIndex={0}
        className="relative row-start-2 flex min-w-0 flex-col overflow-y-auto md:col-start-2 md:row-span-2 md:row-start-1 print:block print:overflow-visible"
      >
        <OfflineIndicator />
        <div className="flex shrink-0 flex-col gap-2 p-2 empty:hidden print:hidden">
          <KeyringNotices />
          <AccountNotices />
          {member.role === "admin" && <AdminNotices />}
        </div>
        {children}
      </main>
    </div>
  );
}
