import { useTranslations } from "use-intl";
import type { Session } from "@/client/session";
import { useRefreshSession, useSession } from "../session/session";
import { useConfirm } from "../ui/confirm";
import { useToast } from "../ui/toast";

type SettingsPatch = Parameters<Session["api"]["community"]["change"]["mutate"]>[0];

/** One setting as the form has it, in words, and what changing it will do. */
export type Change = {
  label: string;
  before: string;
  after: string;
  effect: string;
  patch: SettingsPatch;
  danger?: boolean;
};

function ChangeList({ changes }: { changes: Change[] }) {
  const t = useTranslations("admin.review");
  return (
    <>
      <ul className="divide-y">
        {changes.map(({ label, before, after, effect }) => (
          <li key={label} className="py-3 first:pt-0">
            <p className="font-medium wrap-anywhere">{t("change", { label, before, after })}</p>
            <p className="text-muted">{effect}</p>
          </li>
        ))}
      </ul>
      <p className="text-sm text-muted">{t("audited")}</p>
    </>
  );
}

/** Shows what differs and what that will do, then saves only that. */
export function useSaveSettings(): (settings: Change[]) => Promise<void> {
  const t = useTranslations();
  const { api } = useSession();
  const refreshSession = useRefreshSession();
  const confirm = useConfirm();
  const toast = useToast();

  return async (settings) => {
    const changes = settings.filter(({ before, after }) => before !== after);
    if (changes.length === 0) return toast(t("admin.review.nothing"));
    const confirmed = await confirm({
      title: t("admin.review.title", { count: changes.length }),
      body: <ChangeList changes={changes} />,
      confirmLabel: t("common.save"),
      danger: changes.some(({ danger }) => danger),
    });
    if (!confirmed) return;
    await api.community.change.mutate(
      changes.reduce<SettingsPatch>(
        (all, { patch }) => ({
          ...all,
          ...patch,
          encryptionByKind: { ...all.encryptionByKind, ...patch.encryptionByKind },
        }),
        {},
      ),
    );
    toast(t("common.saved"));
    // The session carries the name and the settings.
    await refreshSession();
  };
}
