"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Building2, Plus } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { useTranslations } from "use-intl";
import { createOrganisation } from "@/client/organisations/organisations";
import { limits } from "@/protocol/limits";
import { MoneyPage } from "../ledger/money-page";
import { remembered } from "../session/remembered";
import { useSession, useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { List, ListItem, Section } from "../ui/card";
import { EmptyState } from "../ui/empty-state";
import { QueryState } from "../ui/query-state";
import { SearchField } from "../ui/text-field";
import { useDebounced } from "../ui/use-debounced";
import { DetailsDialog } from "./details-dialog";

const useSearch = remembered({ text: "" });

function OrganisationRow({ id, name, children }: { id: string; name: string; children?: ReactNode }) {
  return (
    <ListItem>
      <Avatar id={id} name={name} icon={Building2} />
      <Link
        href={`/organisations/${id}`}
        prefetch={false}
        className="min-w-0 flex-1 font-medium wrap-anywhere after:absolute after:inset-0"
      >
        <bdi>{name}</bdi>
      </Link>
      {children}
    </ListItem>
  );
}

export function OrganisationsScreen() {
  const t = useTranslations("organisations");
  const session = useSession();
  const router = useRouter();
  // One id for every attempt, so that trying again finds the organisation that a lost answer told of.
  const [foundingId, setFoundingId] = useState<string>();
  const [{ text }, setSearch] = useSearch();
  const query = useDebounced(text.trim());
  const { organisations } = useTRPC();
  const mine = useQuery(organisations.mine.queryOptions());
  const all = useQuery(
    organisations.search.queryOptions({ query, limit: limits.pageSize }, { placeholderData: keepPreviousData }),
  );

  const found = (
    <Button variant="primary" icon={Plus} onClick={() => setFoundingId(crypto.randomUUID())}>
      {t("new")}
    </Button>
  );
  return (
    <MoneyPage title={t("title")} actions={found}>
      {!!mine.data?.length && (
        <Section plain title={t("yours")}>
          <List>
            {mine.data.map(({ id, name, role, closed }) => (
              <OrganisationRow key={id} id={id} name={name}>
                <Badge tone={closed ? "neutral" : "accent"}>{t(closed ? "closed" : `roles.${role}`)}</Badge>
              </OrganisationRow>
            ))}
          </List>
        </Section>
      )}
      <Section plain title={t("all")}>
        <SearchField
          label={t("search")}
          maxLength={limits.searchQueryChars}
          value={text}
          onChange={(event) => setSearch({ text: event.target.value })}
        />
        <QueryState query={all}>
          {(rows) =>
            rows.length > 0 ? (
              <List>
                {rows.map((row) => (
                  <OrganisationRow key={row.id} {...row} />
                ))}
              </List>
            ) : (
              <EmptyState icon={Building2} title={t(query ? "noMatches" : "empty")}>
                {t("emptyBody")}
              </EmptyState>
            )
          }
        </QueryState>
        {all.data?.length === limits.pageSize && <p className="text-sm text-muted">{t("more")}</p>}
      </Section>
      {foundingId && (
        <DetailsDialog
          title={t("new")}
          note={t(session.member.role === "admin" ? "newNoteAdmin" : "newNote")}
          confirmLabel={t("create")}
          initial={{ name: "", about: "" }}
          onSave={async (details) =>
            router.push(`/organisations/${await createOrganisation(session, { id: foundingId, ...details })}`)
          }
          onClose={() => setFoundingId(undefined)}
        />
      )}
    </MoneyPage>
  );
}
