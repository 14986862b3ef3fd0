import { type ReactNode, useState } from "react";
import { useFormatter, useTranslations } from "use-intl";
import type { Keyrings } from "@/client/keyrings/keyrings";
import type { Hash } from "@/protocol/crypto/hash";
import { memberIdOf, type PartyId, type Subject } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { PutOffButton, useIsDue } from "./put-off";
import { useKeyringQuery } from "./use-keyring-query";
import { useSubjectName, useSubjectNames } from "./use-subject-name";

const lostHistoryQuery = defineQuery((keyrings: Keyrings, party: PartyId) => keyrings.hasLostHistory(party));
const returnedQuery = defineQuery((keyrings: Keyrings, subject: Subject) => keyrings.returnedTo(subject));

/** Shows only while the member can open something that the party lost in a reset. A `passing` offer says where it stays. */
export function HistoryOffer({ party, passing, putOff }: { party: PartyId; passing?: boolean; putOff?: ReactNode }) {
  const t = useTranslations("keys.history");
  const { keyrings } = useSession();
  const name = useSubjectName(party);
  const [given, setGiven] = useState(false);
  const lost = useKeyringQuery(lostHistoryQuery(keyrings, party));
  if (given) return <Notice tone="success">{t("given", { name })}</Notice>;
  if (!lost.data) return null;

  async function give() {
    await keyrings.giveBackHistory(party);
    setGiven(true);
  }
  return (
    <Notice
      action={
        <>
          <ActionButton size="sm" onAction={give}>
            {t("give")}
          </ActionButton>
          {putOff}
        </>
      }
    >
      {t("offer", { name })} {passing && t("later")}
    </Notice>
  );
}

/** Offers a restarted group's past to those whose reset cost them it. Their page keeps the offer once it is put off. */
export function RestartOffers({ subject, keyringId }: { subject: Subject; keyringId: Hash }) {
  const isDue = useIsDue();
  const returned = useKeyringQuery(returnedQuery(useSession().keyrings, subject)).data ?? [];
  return returned.map((party) => {
    const notice = `history ${party} ${keyringId}`;
    const putOff = <PutOffButton notices={[notice]} forGood />;
    return isDue(notice) && <HistoryOffer key={party} party={party} passing={!!memberIdOf(party)} putOff={putOff} />;
  });
}

const PLACES_NAMED = 3;

export function ReadmitOffer({ party, subjects, putOff }: { party: PartyId; subjects: Subject[]; putOff: ReactNode }) {
  const t = useTranslations("keys");
  const format = useFormatter();
  const { keyrings } = useSession();
  const named = subjects.slice(0, PLACES_NAMED);
  const nameOf = useSubjectNames([party, ...named]);
  const others = subjects.length > named.length ? [t("parties.more", { count: subjects.length - named.length })] : [];
  return (
    <Notice
      action={
        <>
          <ActionButton size="sm" onAction={() => keyrings.readmit(party, subjects)}>
            {t("readmit.action")}
          </ActionButton>
          {putOff}
        </>
      }
    >
      <p className="wrap-anywhere">
        {t("readmit.offer", { name: nameOf(party), places: format.list([...named.map(nameOf), ...others]) })}
      </p>
    </Notice>
  );
}
