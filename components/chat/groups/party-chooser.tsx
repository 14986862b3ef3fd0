import { Building2, X } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { idOfParty, type PartyId, person, team } from "@/protocol/party";
import { OrganisationPicker } from "../../organisations/organisation-picker";
import { MemberPicker } from "../../session/member-picker";
import { Button } from "../../ui/button";

export type Chosen = { party: PartyId; name: string };

type Props = { chosen: Chosen[]; onChange: (chosen: Chosen[]) => void; present?: PartyId[] };

/** Gathers members and organisations for a group, leaving out those who are `present` already. */
export function PartyChooser({ chosen, onChange, present = [] }: Props) {
  const t = useTranslations("chat.group");
  const start = useTranslations("chat.start");
  const [organisations, setOrganisations] = useState(false);
  const exclude = [...present, ...chosen.map(({ party }) => party)].map(idOfParty);

  function add(party: PartyId, name: string) {
    onChange([...chosen, { party, name }]);
    setOrganisations(false);
  }

  return (
    <div className="flex flex-col gap-2">
      {organisations ? (
        <OrganisationPicker
          autoFocus
          label={start("organisation")}
          exclude={exclude}
          onSelect={({ id, name }) => add(team(id), name)}
        />
      ) : (
        <MemberPicker
          inline
          label={t("addMembers")}
          exclude={exclude}
          onSelect={({ id, name }) => add(person(id), name)}
        />
      )}
      <div className="flex flex-wrap gap-2">
        {chosen.map(({ party, name }) => (
          <Button
            key={party}
            size="sm"
            icon={X}
            aria-label={t("leaveOut", { name })}
            onClick={() => onChange(chosen.filter((other) => other.party !== party))}
          >
            <bdi className="truncate">{name}</bdi>
          </Button>
        ))}
        <Button
          size="sm"
          variant="ghost"
          icon={organisations ? undefined : Building2}
          onClick={() => setOrganisations(!organisations)}
        >
          {t(organisations ? "backToMembers" : "addOrganisation")}
        </Button>
      </div>
    </div>
  );
}
