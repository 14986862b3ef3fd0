import { useFormatter, useTranslations } from "use-intl";
import type { Wording } from "@/client/own-data/wording";
import { ADMINS, MODERATORS } from "@/protocol/party";
import { useFileErrorText } from "../files/use-download";
import { useWording as useCsvWording } from "../ledger/wording";
import { useKindName } from "../sealed/use-kind-name";
import { useDateText } from "../ui/date-time";

export function useWording(): Wording {
  const t = useTranslations("ownData.archive");
  const parties = useTranslations("keys.parties");
  const format = useFormatter();
  return {
    text: (name, values) => t(name, values),
    date: useDateText(),
    list: (names) => format.list(names),
    kind: useKindName(),
    nameless: (party) => parties(party === ADMINS ? "admins" : party === MODERATORS ? "moderators" : "former"),
    error: useFileErrorText(),
    statement: useCsvWording(),
  };
}
