"use client";

import { useQuery } from "@tanstack/react-query";
import { KeyRound } from "lucide-react";
import { useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import { keyringTopic } from "@/protocol/keyrings/wire";
import { useRefreshSession, useSession } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { ReadmitOffer } from "./after-reset";
import { KeyReview, ReviewKeysButton, useReviewedInPlace } from "./key-review";
import type { KeyChange } from "./review-keys-dialog";
import { useKeyringQuery } from "./use-keyring-query";
import { useSubjectName } from "./use-subject-name";

const RESETS_KEY = ["keyrings", "resets"];
/** The rest show as these are dealt with. */
const NOTICES_AT_ONCE = 3;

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

function KeyChangeNotice({ change }: { change: KeyChange }) {
  const t = useTranslations("keys.review");
  const name = useSubjectName(change.subject);
  return (
    <Notice tone="warning" icon={KeyRound} action={<ReviewKeysButton change={change} />}>
      {t("notice", { name })}
    </Notice>
  );
}

/** On every page: a log that went backwards, correspondents with new keys, and those who wait to be let back in. */
export function KeyringNotices() {
  const { keyrings } = useSession();
  const resets = useQuery({ queryKey: RESETS_KEY, queryFn: () => keyrings.resets(), staleTime: Infinity }).data ?? [];
  useLiveRefresh(keyringTopic, RESETS_KEY);
  const changes = useKeyringQuery("changed", () => Promise.resolve(keyrings.changed())).data;
  const inPlace = useReviewedInPlace();
  const elsewhere = changes?.filter(({ subject }) => !inPlace.includes(subject));
  const lockedOut = resets.filter(
    ({ party, lockedOutOf }) => lockedOutOf.length > 0 && changes?.every(({ subject }) => subject !== party),
  );
  return (
    <>
      <RestoreNotice />
      {elsewhere?.slice(0, NOTICES_AT_ONCE).map((change) => (
        <KeyChangeNotice key={change.subject} change={change} />
      ))}
      <KeyReview />
      {lockedOut.slice(0, NOTICES_AT_ONCE).map(({ party, lockedOutOf }) => (
        <ReadmitOffer key={party} party={party} subjects={lockedOutOf} />
      ))}
    </>
  );
}
