import { useState } from "react";
import { useTranslations } from "use-intl";
import type { PartyId, Subject } from "@/protocol/party";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { useKeyringQuery } from "./use-keyring-query";
import { useSubjectName } from "./use-subject-name";

/** Shows only while the member can open something that the party lost in a reset. A `passing` offer says where it stays. */
export function HistoryOffer({ party, passing }: { party: PartyId; passing?: boolean }) {
  const t = useTranslations("keys.history");
  const { keyrings } = useSession();
  const name = useSubjectName(party);
  const [given, setGiven] = useState(false);
  const lost = useKeyringQuery(`lost ${party}`, () => keyrings.hasLostHistory(party));
  if (given) return <Notice tone="success">{t("given", { name })}</Notice>;
  if (!lost.data) return null;

  async function give() {
    await keyrings.giveBackHistory(party);
    setGiven(true);
  }
  return (
    <Notice
      action={
        <ActionButton size="sm" onAction={give}>
          {t("give")}
        </ActionButton>
      }
    >
      {t("offer", { name })} {passing && t("later")}
    </Notice>
  );
}

export function ReadmitOffer({ party, subjects }: { party: PartyId; subjects: Subject[] }) {
  const t = useTranslations("keys");
  const { keyrings } = useSession();
  const name = useSubjectName(party);
  const [putOff, setPutOff] = useState(false);
  if (putOff) return null;
  return (
    <Notice
      action={
        <>
          <ActionButton size="sm" onAction={() => keyrings.readmit(party, subjects)}>
            {t("readmit.action")}
          </ActionButton>
          <Button size="sm" variant="ghost" onClick={() => setPutOff(true)}>
            {t("review.later")}
          </Button>
        </>
      }
    >
      {t("readmit.offer", { name, count: subjects.length })}
    </Notice>
  );
}
