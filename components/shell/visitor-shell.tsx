"use client";

import type { ReactNode } from "react";
import { BrowserSupport } from "../session/browser-support";
import { ConfirmProvider } from "../ui/confirm";
import { Solo } from "../ui/solo";

export function VisitorShell({ children }: { children: ReactNode }) {
  return (
    <BrowserSupport>
      <ConfirmProvider>
        <Solo>{children}</Solo>
      </ConfirmProvider>
    </BrowserSupport>
  );
}
