import { KeyRound } from "lucide-react";
import { useTranslations } from "use-intl";
import { anySpareKey } from "@/client/keyrings/readers";
import type { Session } from "@/client/session";
import { person, type Subject } from "@/protocol/party";
import { useKeyringQuery, useReader } from "../keyrings/use-keyring-query";
import { defineQuery } from "../session/define-query";
import { useSession } from "../session/session";

/** Whether the server keeps a spare key of the member's. Undefined until their log has been read. */
export function useOwnSpareKey(): boolean | undefined {
  const { id } = useSession().member;
  const { data } = useReader(person(id));
  return data && anySpareKey([data]);
}

const spareKeyQuery = defineQuery(async ({ keyrings }: Session, subjects: Subject[]) => {
  const circles = await Promise.all(subjects.map(keyrings.readers));
  return circles.some(({ readers }) => anySpareKey(readers));
});

/** For what goes to several circles at once, where there is no one lock line to say it. */
export function SpareKeyLine({ subjects }: { subjects: Subject[] }) {
  const t = useTranslations("keys.readers");
  const { data: spare } = useKeyringQuery(spareKeyQuery(useSession(), subjects));
  if (!spare) return null;
  return (
    <p className="flex items-center gap-1.5 text-sm text-warning">
      <KeyRound aria-hidden className="size-3.5 shrink-0" />
      {t("spareKeyInSome")}
    </p>
  );
}
