import Link from "next/link";
import type { ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Card } from "./card";
import { Logo } from "./logo";

/** One card under the product's name, for pages that have no navigation. */
export function Solo({ children }: { children: ReactNode }) {
  const t = useTranslations();
  return (
    <div className="mx-auto flex min-h-dvh max-w-lg flex-col justify-center gap-6 px-3 py-8">
      <header className="flex flex-col items-center gap-1 text-center print:hidden">
        <Logo className="mb-2 size-14" />
        <p className="text-xl font-bold tracking-tight">{t("common.product")}</p>
        <p className="text-muted">{t("common.tagline")}</p>
      </header>
      <main>
        <Card data-card className="py-6 sm:p-8">
          {children}
        </Card>
      </main>
      <footer className="text-center print:hidden">
        <Link href="/help" prefetch={false} target="_blank" className="link inline-block py-2 text-sm">
          {t("shell.howItWorks")}
        </Link>
      </footer>
    </div>
  );
}
