import type { Metadata, Viewport } from "next";
import { cookies, headers } from "next/headers";
import type { ReactNode } from "react";
import { Providers } from "@/components/shell/providers";
import { compiledMessages } from "@/messages/compiled";
import { languageCookie, languageOf, negotiateLocale } from "@/messages/languages";
import { palette } from "@/tailwind.config";
import "./globals.css";

export const metadata: Metadata = {
  icons: { icon: "/icon.svg", apple: "/icon-192.png" },
  robots: { index: false },
  formatDetection: { telephone: false },
};

export const viewport: Viewport = {
  // Keeps the message box above a phone's keyboard.
  interactiveWidget: "resizes-content",
  themeColor: [
    { media: "(prefers-color-scheme: light)", color: palette.surface[0] },
    { media: "(prefers-color-scheme: dark)", color: palette.surface[1] },
  ],
};

/** Reading the headers makes every page dynamic, which Next needs in order to put the CSP's nonce on its scripts. */
export default async function RootLayout({ children }: { children: ReactNode }) {
  const request = await headers();
  const locale = negotiateLocale(request.get("accept-language"), (await cookies()).get(languageCookie)?.value);
  const messages = await compiledMessages(languageOf(locale));
  return (
    <html lang={locale} data-request-id={request.get("x-request-id")}>
      <body>
        <noscript className="block p-8 text-center">{messages.shell.needsScript}</noscript>
        <Providers locale={locale} messages={messages}>
          {children}
        </Providers>
      </body>
    </html>
  );
}
