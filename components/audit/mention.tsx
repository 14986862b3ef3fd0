import Link from "next/link";
import { useTranslations } from "use-intl";
import { COMMUNITY_ACCOUNT_ID } from "@/protocol/ledger/account";
import { ADMINS, idOfParty, isPartyId, MODERATORS } from "@/protocol/party";
import type { Names } from "./entry";

function pageOf(id: string, named: Names[string]): string {
  if (named.kind === "organisation") return `/organisations/${named.organisationId}`;
  // Only the admins' list has those who are not in the directory.
  return named.status === "active" || named.status === "invited" ? `/members/${id}` : `/admin?view=${named.status}`;
}

type MentionProps = {
  /** A party, or the id of a member, an organisation or an account. */
  who: string | null;
  names: Names;
};

const idOf = (who: string) => (isPartyId(who) ? idOfParty(who) : who);

export function Mention({ who, names }: MentionProps) {
  const t = useTranslations("audit.who");
  if (who === ADMINS) return t("admins");
  if (who === MODERATORS) return t("moderators");
  if (who === COMMUNITY_ACCOUNT_ID) return t("community");
  const id = idOf(who ?? "");
  const named = Object.hasOwn(names, id) ? names[id] : undefined;
  if (!named) return t("former");
  const accountName = named.kind === "organisation" && named.accountName;
  return (
    <Link href={pageOf(id, named)} prefetch={false} className="link">
      <bdi>{accountName ? `${named.name} · ${accountName}` : named.name}</bdi>
    </Link>
  );
}

/** Begins a sentence. What no member did was done at the command line. */
export function Actor({ who, names }: MentionProps) {
  const t = useTranslations("audit.who");
  if (who === null) return t("operator");
  return Object.hasOwn(names, who) ? <Mention who={who} names={names} /> : t("formerActor");
}
