/** The timeline's lines that nobody wrote. */
import type { ReactNode } from "react";
import { useFormatter, useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import type { Entry } from "@/protocol/keyrings/keyring";
import { person } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { useTimerText } from "./use-timer-text";

const mostNamed = 5;

function Line({ children }: { children: ReactNode }) {
  return <p className="mx-auto max-w-md pt-2 pb-1 text-center text-sm wrap-anywhere text-muted">{children}</p>;
}

export function EntryNotice({ entry: { type, authorName, reference } }: { entry: ChatEntry }) {
  const t = useTranslations("chat");
  const timerText = useTimerText();
  const name = authorName ?? t("formerMember");
  if (type === "details") return <Line>{t("notices.details", { name })}</Line>;
  return (
    <Line>
      {reference ? t("notices.timer", { name, time: timerText(Number(reference)) }) : t("notices.timerOff", { name })}
    </Line>
  );
}

export function RosterNotice({ change: { action, signerId } }: { change: Entry }) {
  const t = useTranslations("chat.notices");
  const format = useFormatter();
  const signer = person(signerId);
  const parties =
    "holders" in action ? action.holders.map(({ party }) => party) : "party" in action ? [action.party] : [];
  const others = action.type === "create" ? parties.filter((party) => party !== signer) : parties;
  const named = others.slice(0, mostNamed);
  const nameOf = usePartyNames([signer, ...named]);
  const more = others.length > named.length ? [t("more", { count: others.length - named.length })] : [];
  const values = { name: nameOf(signer), others: format.list([...named.map(nameOf), ...more]) };

  function text() {
    switch (action.type) {
      case "create":
        return t(action.replaces ? "restarted" : others.length > 0 ? "createdWith" : "created", values);
      case "add":
        return t("added", values);
      case "remove":
        return t(action.party === signer ? "left" : "removed", values);
      case "role":
        return t(`role.${action.role}`, values);
      case "rules":
        return t("rules", { ...values, ...action.rules, history: String(action.rules.history) });
      default:
        return null;
    }
  }
  return <Line>{text()}</Line>;
}
