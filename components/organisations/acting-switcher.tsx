import { Building2, Landmark, UserRound } from "lucide-react";
import { useTranslations } from "use-intl";
import { ADMINS, memberIdOf, type PartyId } from "@/protocol/party";
import { useActing } from "../ledger/use-acting";
import { Menu } from "../ui/menu";

function iconOf(party: PartyId) {
  if (party === ADMINS) return Landmark;
  return memberIdOf(party) ? UserRound : Building2;
}

export function ActingSwitcher() {
  const t = useTranslations("organisations");
  const { party, name, choices, actFor } = useActing();
  const offered = choices
    .filter((choice) => choice.usable || choice.party === party)
    .sort((a, b) => a.party.slice(0, 1).localeCompare(b.party.slice(0, 1)));
  if (offered.length < 2) return null;
  return (
    <Menu
      label={t("actingFor")}
      size="sm"
      icon={iconOf(party)}
      className="min-w-0"
      items={offered.map((choice) => ({
        label: choice.party === ADMINS ? t("communityAccount") : (choice.label ?? ""),
        icon: iconOf(choice.party),
        checked: choice.party === party,
        onSelect: () => actFor(choice.party),
      }))}
    >
      {party === ADMINS ? t("communityAccount") : name}
    </Menu>
  );
}
