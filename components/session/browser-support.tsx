import { useEffect, useState, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Page } from "../ui/page";
import { Solo } from "../ui/solo";

async function findLack() {
  if (!isSecureContext) return "insecure";
  if (typeof WebAssembly !== "object") return "webAssembly";
  try {
    // The newest algorithm that sealing needs.
    await crypto.subtle.generateKey("Ed25519", false, ["sign"]);
    return null;
  } catch {
    return "webCrypto";
  }
}

/** Shows its children only in a browser that can encrypt. Any other is told the cause and the cure. */
export function BrowserSupport({ children }: { children: ReactNode }) {
  const t = useTranslations("shell.unsupported");
  const [lack, setLack] = useState<Awaited<ReturnType<typeof findLack>>>();
  useEffect(() => void findLack().then(setLack), []);

  if (lack === undefined) return null;
  if (lack === null) return children;
  return (
    <Solo>
      <Page title={t(`${lack}.title`)} description={t(`${lack}.body`)} />
    </Solo>
  );
}
