import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Users, X } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { shareDocument, unshareDocument } from "@/client/files/documents";
import type { Reader } from "@/client/keyrings/readers";
import { documentCircle } from "@/protocol/files/kinds";
import { limits } from "@/protocol/limits";
import { memberIdOf, type PartyId, person, team } from "@/protocol/party";
import { usePartyNames } from "../keyrings/use-party-names";
import { useReaders } from "../keyrings/use-readers";
import { MemberPicker } from "../session/member-picker";
import { useSession, useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Button, IconButton } from "../ui/button";
import { Combobox } from "../ui/combobox";
import { ErrorState, QueryState } from "../ui/query-state";
import { Tabs } from "../ui/tabs";
import { useAction } from "../ui/use-action";
import { useDebounced } from "../ui/use-debounced";
import { useErrorText } from "../ui/use-error-text";

type Change = (action: typeof shareDocument, party: PartyId) => void;

function OrganisationPicker({ exclude, onSelect }: { exclude: PartyId[]; onSelect: (party: PartyId) => void }) {
  const t = useTranslations("files.sharing");
  const errorText = useErrorText();
  const [text, setText] = useState("");
  const query = useDebounced(text.trim().slice(0, limits.searchQueryChars));
  const found = useQuery(useTRPC().organisations.search.queryOptions({ query }, { placeholderData: keepPreviousData }));
  return (
    <Combobox
      inline
      label={t("withOrganisation")}
      text={text}
      onTextChange={setText}
      items={found.data?.filter(({ id }) => !exclude.includes(team(id))) ?? []}
      itemKey={({ id }) => id}
      renderItem={({ name }) => <bdi className="min-w-0 wrap-anywhere">{name}</bdi>}
      onSelect={({ id }) => onSelect(team(id))}
      loading={found.isFetching}
      emptyText={found.error ? errorText(found.error) : t("noOrganisations")}
    />
  );
}

function ReaderRows({ readers, change }: { readers: Reader[]; change: Change }) {
  const t = useTranslations("files.sharing");
  const marks = useTranslations("keys.readers");
  const nameOf = usePartyNames(readers.map(({ party }) => party));
  return (
    <ul aria-label={t("readers")} className="flex flex-col gap-2">
      {readers.map(({ party, role, state, custody, members }) => {
        const name = nameOf(party);
        const assisted = [custody, ...members.map((member) => member.custody)].includes("assisted");
        return (
          <li key={party} className="flex items-center gap-3">
            <Avatar name={name} id={memberIdOf(party) ?? party} icon={memberIdOf(party) ? undefined : Users} />
            <div className="min-w-0 flex-1">
              <bdi className="font-medium wrap-anywhere">{name}</bdi>{" "}
              {assisted && <Badge tone="warning">{marks("assisted")}</Badge>}
              <p className="text-sm text-muted">{t(role === "owner" ? "owner" : state)}</p>
            </div>
            {state === "lockedOut" && (
              <Button size="sm" onClick={() => change(shareDocument, party)}>
                {t("letBackIn")}
              </Button>
            )}
            {role !== "owner" && (
              <IconButton
                label={t("stop", { name })}
                icon={X}
                size="sm"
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
        const parties = readers.map(({ party }) => party);
        return (
          <div aria-busy={pending} className="flex flex-col gap-4">
            <ReaderRows readers={readers} change={change} />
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
                exclude={parties.flatMap((party) => memberIdOf(party) ?? [])}
                onSelect={({ id }) => change(shareDocument, person(id))}
              />
            ) : (
              <OrganisationPicker exclude={parties} onSelect={(party) => change(shareDocument, party)} />
            )}
          </div>
        );
      }}
    </QueryState>
  );
}
