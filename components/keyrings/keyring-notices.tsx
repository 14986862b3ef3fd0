"use client";

import { useQuery } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { type ReactNode, useState, useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import type { Keyrings } from "@/client/keyrings/keyrings";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { isFixed, type PartyId, type Subject } from "@/protocol/party";
import { defineQuery } from "../session/define-query";
import { useRefreshSession, useSession, useTRPC } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { ActionButton } from "../ui/action-button";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { ReadmitOffer } from "./after-reset";
import { KeyReview, ReviewKeysButton, useReviewedInPlace } from "./key-review";
import { PutOffButton, useIsDue } from "./put-off";
import type { KeyChange } from "./review-keys-dialog";
import { useKeyringQuery } from "./use-keyring-query";
import { useSubjectName, useSubjectNames } from "./use-subject-name";

function RestoreNotice() {
  const t = useTranslations("keys.restore");
  const { keyrings } = useSession();
  const refreshSession = useRefreshSession();
  const rolledBack = useSyncExternalStore(keyrings.subscribe, () => keyrings.rolledBack);
  if (!rolledBack) return null;

  async function accept() {
    await keyrings.acceptRestore();
    await refreshSession();
  }
  return (
    <Notice
      tone="danger"
      title={t("title")}
      action={
        <ActionButton size="sm" onAction={accept}>
          {t("accept")}
        </ActionButton>
      }
    >
      {t("body")}
    </Notice>
  );
}

function KeyChangeNotice({ change, putOff }: { change: KeyChange; putOff: ReactNode }) {
  const t = useTranslations("keys.review");
  const name = useSubjectName(change.subject);
  const actions = (
    <>
      <ReviewKeysButton change={change} />
      {putOff}
    </>
  );
  return (
    <Notice tone="warning" icon={KeyRound} action={actions}>
      <p className="wrap-anywhere">{t("notice", { name })}</p>
    </Notice>
  );
}

type BadGrants = { signer: PartyId | null; subject: Subject };

function BadGrantNotice({ id, signer, subject }: BadGrants & { id: string }) {
  const t = useTranslations("keys.badGrant");
  const nameOf = useSubjectNames([signer ?? [], isFixed(subject) ? [] : subject].flat());
  const place = isFixed(subject) ? t("shared") : nameOf(subject);
  return (
    <Notice tone="warning" icon={KeyRound} action={<PutOffButton notices={[id]} forGood label={t("dismiss")} />}>
      <p className="wrap-anywhere">
        {signer ? t("from", { name: nameOf(signer), place }) : t("fromUnknown", { place })} {t("advice")}
      </p>
    </Notice>
  );
}

type Waiting = { id: string } & ({ change: KeyChange } | { party: PartyId; lockedOutOf: Subject[] } | BadGrants);

const resetsQuery = defineQuery((keyrings: Keyrings) => keyrings.resets(), { refreshedWith: "keyrings" });
const badGrantsQuery = defineQuery((keyrings: Keyrings) => keyrings.badGrants(), { refreshedWith: "keyrings" });
const changedQuery = defineQuery((keyrings: Keyrings) => Promise.resolve(keyrings.changed()));

/** Correspondents with new keys, those who wait to be let back in, then those who sent keys that did not work. */
function useWaiting(): Waiting[] {
  const { keyrings } = useSession();
  const resets = useQuery({ ...resetsQuery(keyrings), staleTime: Infinity }).data ?? [];
  const bad = useQuery({ ...badGrantsQuery(keyrings), staleTime: Infinity }).data ?? [];
  useLiveRefresh(keyringTopic, useTRPC().keyrings.pathKey());
  const changes = useKeyringQuery(changedQuery(keyrings)).data;
  const inPlace = useReviewedInPlace();
  const isDue = useIsDue();
  if (!changes) return [];
  return [
    ...changes
      .filter(({ subject }) => !inPlace.includes(subject))
      .map((change) => ({ id: `change ${change.keyringId}`, change })),
    ...resets
      .filter(({ party, lockedOutOf }) => lockedOutOf.length > 0 && changes.every(({ subject }) => subject !== party))
      .map((reset) => ({ id: `readmit ${reset.party}`, ...reset })),
    ...bad.map(({ signer, subject, count }) => ({ id: `bad grants ${signer} ${subject} ${count}`, signer, subject })),
  ].filter(({ id }) => isDue(id));
}

/** On every page. One notice shows until the member asks for the rest, so that a phone's screen keeps room for the page. */
export function KeyringNotices() {
  const t = useTranslations("keys.notices");
  const waiting = useWaiting();
  const [expanded, setExpanded] = useState(false);
  return (
    <>
      <RestoreNotice />
      {(expanded ? waiting : waiting.slice(0, 1)).map((notice) => {
        if ("signer" in notice) return <BadGrantNotice key={notice.id} {...notice} />;
        const putOff = <PutOffButton notices={[notice.id]} />;
        return "change" in notice ? (
          <KeyChangeNotice key={notice.id} change={notice.change} putOff={putOff} />
        ) : (
          <ReadmitOffer key={notice.id} party={notice.party} subjects={notice.lockedOutOf} putOff={putOff} />
        );
      })}
      {waiting.length > 1 && (
        <div className="flex flex-wrap justify-between">
          <Button size="sm" variant="ghost" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
            {expanded ? t("fewer") : t("more", { count: waiting.length - 1 })}
          </Button>
          <PutOffButton notices={waiting.map(({ id }) => id)} label={t("putAllOff")} />
        </div>
      )}
      <KeyReview />
    </>
  );
}
