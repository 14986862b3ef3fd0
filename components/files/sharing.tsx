import { Users, X } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { shareDocument, unshareDocument } from "@/client/files/documents";
import { anySpareKey, type Reader } from "@/client/keyrings/readers";
import { documentCircle } from "@/protocol/files/kinds";
import { idOfParty, memberIdOf, type PartyId, person, team } from "@/protocol/party";
import { useReaders } from "../keyrings/use-keyring-query";
import { usePartyNames } from "../keyrings/use-party-names";
import { OrganisationPicker } from "../organisations/organisation-picker";
import { MemberPicker } from "../session/member-picker";
import { useSession } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Button, IconButton } from "../ui/button";
import { ErrorState, QueryState } from "../ui/query-state";
import { Tabs } from "../ui/tabs";
import { useAction } from "../ui/use-action";

type Change = (action: typeof shareDocument, party: PartyId) => void;

/** While `pending`, `change` does nothing. The buttons say so without being disabled, which would drop the focus. */
function ReaderRows({ readers, pending, change }: { readers: Reader[]; pending: boolean; change: Change }) {
  const t = useTranslations("files.sharing");
  const marks = useTranslations("keys.readers");
  const nameOf = usePartyNames(readers.map(({ party }) => party));
  return (
    <ul aria-label={t("readers")} className="flex flex-col gap-2">
      {readers.map((reader) => {
        const { party, role, state } = reader;
        const name = nameOf(party);
        return (
          <li key={party} className="flex items-center gap-3">
            <Avatar name={name} id={memberIdOf(party) ?? party} icon={memberIdOf(party) ? undefined : Users} />
            <div className="min-w-0 flex-1">
              <bdi className="font-medium wrap-anywhere">{name}</bdi>{" "}
              {anySpareKey([reader]) && <Badge tone="warning">{marks("assisted")}</Badge>}
              <p className="text-sm text-muted">{t(role === "owner" ? "owner" : state)}</p>
            </div>
            {state === "lockedOut" && (
              <Button size="sm" aria-disabled={pending} onClick={() => change(shareDocument, party)}>
                {t("letBackIn")}
              </Button>
            )}
            {role !== "owner" && (
              <IconButton
                label={t("stop", { name })}
                icon={X}
                size="sm"
                aria-disabled={pending}
                onClick={() => change(unshareDocument, party)}
              />
            )}
          </li>
        );
      })}
    </ul>
  );
}

/** The inside of the owner's dialog. The readers shown are those of the verified log. */
export function Sharing({ documentId }: { documentId: string }) {
  const t = useTranslations("files.sharing");
  const session = useSession();
  const query = useReaders(documentCircle(documentId));
  const [picking, setPicking] = useState<"members" | "organisations">("members");
  const { run, pending, error } = useAction((action: typeof shareDocument, party: PartyId) =>
    action(session, documentId, party),
  );
  const change: Change = (action, party) => void run(action, party);

  return (
    <QueryState query={query}>
      {({ readers }) => {
        const exclude = readers.map(({ party }) => idOfParty(party));
        return (
          <div aria-busy={pending} className="flex flex-col gap-4">
            <ReaderRows readers={readers} pending={pending} change={change} />
            {readers.length > 1 && <p className="text-sm text-muted">{t("stopHint")}</p>}
            {error !== undefined && <ErrorState error={error} />}
            <Tabs
              label={t("add")}
              value={picking}
              onChange={setPicking}
              options={(["members", "organisations"] as const).map((value) => ({ value, label: t(value) }))}
            />
            {picking === "members" ? (
              <MemberPicker
                inline
                label={t("withMember")}
                exclude={exclude}
                pending={pending}
                onSelect={({ id }) => change(shareDocument, person(id))}
              />
            ) : (
              <OrganisationPicker
                label={t("withOrganisation")}
                exclude={exclude}
                pending={pending}
                onSelect={({ id }) => change(shareDocument, team(id))}
              />
            )}
          </div>
        );
      }}
    </QueryState>
  );
}
