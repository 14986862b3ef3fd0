"use client";

import { KeyRound, X } from "lucide-react";
import { usePathname } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import Link from "next/link";
import { IconButton } from "../ui/button";
import { Notice } from "../ui/notice";
import { useAccount, useCustody, useKeyUnaccountedFor } from "./account-queries";

const securityPage = "/settings/security";

/** One reminder at a time. Put off, it comes back at the next visit. */
export function AccountNotices() {
  const t = useTranslations("auth.notices");
  const account = useAccount().data;
  const policy = account?.custodyPolicy ?? "choice";
  const custody = useCustody({ enabled: policy !== "choice" }).data;
  const keySent = useKeyUnaccountedFor();
  const [putOff, setPutOff] = useState<string[]>([]);
  const due = [
    account?.spareKeyTaken && ("spareKeyTaken" as const),
    keySent && ("spareKeySent" as const),
    policy === "assistedRequired" && custody === "private" && ("assistedRequired" as const),
    policy === "privateOnly" && custody === "assisted" && ("privateOnly" as const),
    account?.recoverySaved === false && ("recoveryKey" as const),
  ].find((reminder) => reminder && !putOff.includes(reminder));
  if (usePathname() === securityPage || !due) return null;

  return (
    <Notice tone="warning" icon={KeyRound}>
      <div className="flex items-start justify-between gap-2">
        <p>
          {t(`${due}.text`)}{" "}
          <Link
            href={due === "spareKeyTaken" || due === "spareKeySent" ? `${securityPage}#keys` : securityPage}
            prefetch={false}
            className="link"
          >
            {t(`${due}.link`)}
          </Link>
        </p>
        <IconButton
          label={t("later")}
          icon={X}
          size="sm"
          className="-my-1.5"
          onClick={() => setPutOff([...putOff, due])}
        />
      </div>
    </Notice>
  );
}
