import { useQuery } from "@tanstack/react-query";
import { Sprout } from "lucide-react";
import dynamic from "next/dynamic";
import { usePathname } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { useTRPC } from "../session/session";
import { Button, LinkButton } from "../ui/button";
import { Notice } from "../ui/notice";

const InviteDialog = dynamic(() => import("./invite-dialog").then((loaded) => loaded.InviteDialog));

const steps = ["invite", "chat", "pay"] as const;
const pages = { chat: "/chat", pay: "/pay" };

/** Leads a new community, a step at a time. It asks afresh on each page, since the last step may have been taken since. */
export function FirstSteps({ onDismiss }: { onDismiss: () => unknown }) {
  const t = useTranslations("admin.firstSteps");
  const done = useQuery(useTRPC().admin.attention.queryOptions()).data?.firstSteps;
  const [inviting, setInviting] = useState(false);
  const step = steps.find((name) => !done?.[name]);
  const pathname = usePathname();
  if (!step) return null;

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
