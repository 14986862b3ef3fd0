import { Sprout } from "lucide-react";
import { usePathname } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { changeTopic } from "@/protocol/chat/topics";
import { ledgerTopic } from "@/protocol/ledger/payment";
import { lazyDialog } from "../ui/lazy";
import { useTRPC } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { Button, LinkButton } from "../ui/button";
import { Notice } from "../ui/notice";

const InviteDialog = lazyDialog(() => import("./invite-dialog").then((loaded) => loaded.InviteDialog));

const steps = ["invite", "chat", "pay"] as const;
const pages = { chat: "/chat", pay: "/pay" };

type FirstStepsProps = { done: Record<(typeof steps)[number], boolean>; atStart: boolean; onDismiss: () => unknown };

/** Leads a new community, a step at a time. */
export function FirstSteps({ done, atStart, onDismiss }: FirstStepsProps) {
  const t = useTranslations("admin.firstSteps");
  const [inviting, setInviting] = useState(false);
  const step = steps.find((name) => !done[name]);
  const pathname = usePathname();
  const attentionKey = useTRPC().admin.attention.queryKey();
  useLiveRefresh(changeTopic, attentionKey);
  useLiveRefresh(ledgerTopic, attentionKey);
  if (!step) return null;

  // In a conversation there is room for one line only.
  if (pathname.startsWith("/chat/")) {
    return (
      step === "pay" && (
        <LinkButton size="sm" icon={Sprout} href={pages.pay}>
          {t("pay.next")}
        </LinkButton>
      )
    );
  }
  if (!atStart) return null;
  return (
    <>
      <Notice
        icon={Sprout}
        title={t(`${step}.title`, { number: steps.indexOf(step) + 1, count: steps.length })}
        action={
          <>
            {step === "invite" ? (
              <Button size="sm" variant="primary" onClick={() => setInviting(true)}>
                {t("invite.action")}
              </Button>
            ) : (
              pathname !== pages[step] && (
                <LinkButton size="sm" variant="primary" href={pages[step]}>
                  {t(`${step}.action`)}
                </LinkButton>
              )
            )}
            <Button size="sm" variant="ghost" onClick={onDismiss}>
              {t("dismiss")}
            </Button>
          </>
        }
      >
        {t(`${step}.body`)}
      </Notice>
      {inviting && <InviteDialog open onClose={() => setInviting(false)} />}
    </>
  );
}
