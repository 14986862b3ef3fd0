"use client";

import { useEffect, useSyncExternalStore, type ReactNode } from "react";
import { IntlProvider } from "use-intl";
import type { Messages } from "@/messages/english";
import { ConnectionProvider } from "../session/connection";
import { DocumentTitleProvider } from "../ui/document-title";
import { guardAgainstDoubleTaps } from "../ui/double-tap-guard";
import { ToastProvider } from "../ui/toast";
import { followBack } from "../ui/use-back-to-close";

const neverChanges = () => () => {};
const browserTimeZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

/** Pages render in the browser only: the server has no keys, and no form may exist before its script does. */
export function Providers({ locale, messages, children }: { locale: string; messages: Messages; children: ReactNode }) {
  const timeZone = useSyncExternalStore(neverChanges, browserTimeZone, () => undefined);
  useEffect(() => guardAgainstDoubleTaps(), []);
  useEffect(() => followBack(), []);
  return (
    <IntlProvider locale={locale} messages={messages} timeZone={timeZone ?? "UTC"}>
      <DocumentTitleProvider>
        {timeZone && (
          <ToastProvider>
            <ConnectionProvider>{children}</ConnectionProvider>
          </ToastProvider>
        )}
      </DocumentTitleProvider>
    </IntlProvider>
  );
}
