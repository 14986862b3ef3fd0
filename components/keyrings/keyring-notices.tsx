"use client";

import { useQuery } from "@tanstack/react-query";
import { useSyncExternalStore } from "react";
import { useTranslations } from "use-intl";
import { keyringTopic } from "@/protocol/keyring/wire";
import { useRefreshSession, useSession } from "../session/session";
import { useLiveRefresh } from "../session/use-live";
import { ActionButton } from "../ui/action-button";
import { Notice } from "../ui/notice";
import { ReadmitOffer } from "./after-reset";
import { KeyChangeNotices } from "./key-change-notices";
import { useKeyringQuery } from "./use-keyring-query";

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
    <Notice tone="danger" title={t("title")} action={<ActionButton size="sm" onAction={accept}>{t("accept")}</ActionButton>}>
      {t("body")}
    </Notice>
  );
}

/** On every page: a log that went backwards, correspondents with new keys, and those who wait to be let back in. */
export function KeyringNotices() {
  const { keyrings } = useSession();
  const resets = useQuery({ queryKey: RESETS_KEY, queryFn: () => keyrings.resets(), staleTime: Infinity }).data ?? [];
  useLiveRefresh(keyringTopic, RESETS_KEY);
  const changes = useKeyringQuery("changed", () => Promise.resolve(keyrings.changed())).data;
  const lockedOut = resets.filter(
    ({ party, lockedOutOf }) => lockedOutOf.length > 0 && changes?.every(({ subject }) => subject !== party),
  );
  return (
    <>
      <RestoreNotice />
      <KeyChangeNotices changes={changes?.slice(0, NOTICES_AT_ONCE) ?? []} />
      {lockedOut.slice(0, NOTICES_AT_ONCE).map(({ party, lockedOutOf }) => (
        <ReadmitOffer key={party} party={party} subjects={lockedOutOf} />
      ))}
    </>
  );
}
