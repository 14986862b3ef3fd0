import { keepPreviousData, skipToken, useQuery, useQueryClient } from "@tanstack/react-query";
import { Building2 } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Session } from "@/client/session";
import type { AccountRef } from "@/protocol/ledger/account";
import { limits } from "@/protocol/limits";
import { memberIdOf } from "@/protocol/party";
import { foldForSearch } from "@/protocol/search-text";
import { useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Combobox } from "../ui/combobox";
import type { FieldProps } from "../ui/field";
import { useDebounced } from "../ui/use-debounced";
import { useErrorText } from "../ui/use-error-text";

export type Payee = AccountRef & { label: string };

const PAYEE_FRESH_MS = 60_000;

export function usePayee(id: string | undefined) {
  return useQuery(
    useTRPC().accounts.payee.queryOptions(id === undefined ? skipToken : { id }, { staleTime: PAYEE_FRESH_MS }),
  );
}

export function AccountName({ id }: { id: string }) {
  const t = useTranslations("ledger");
  const { data, isError } = usePayee(id);
  return <bdi>{data?.label ?? (isError ? t("unknownAccount") : "…")}</bdi>;
}

/** The one account that a name means, when it was typed and not picked. */
export async function findPastPayee({ api }: Session, name: string, exceptId: string): Promise<Payee | undefined> {
  const query = name.trim().slice(0, limits.searchQueryChars);
  const found = (await api.accounts.search.query({ query, withPast: true })).filter(({ id }) => id !== exceptId);
  const exact = found.filter(({ label }) => foldForSearch(label) === foldForSearch(query));
  return [exact, found].find(({ length }) => length === 1)?.[0];
}

type PayeePickerProps = FieldProps & {
  value: Payee | null;
  onChange: (payee: Payee | null) => void;
  exclude: string[];
  /** For looking back: also accounts that can no longer be paid. */
  withPast?: boolean;
};

/** Members, organisations' accounts and the community's. */
export function PayeePicker({ value, onChange, exclude, withPast, ...props }: PayeePickerProps) {
  const t = useTranslations("common");
  const errorText = useErrorText();
  const trpc = useTRPC();
  const queryClient = useQueryClient();
  const [text, setText] = useState("");
  const wanted = text.trim().slice(0, limits.searchQueryChars);
  const query = useDebounced(wanted);
  const found = useQuery(trpc.accounts.search.queryOptions({ query, withPast }, { placeholderData: keepPreviousData }));

  return (
    <Combobox
      placeholder={t("typeName")}
      text={value?.label ?? text}
      onTextChange={(typed) => {
        setText(typed);
        onChange(null);
      }}
      items={found.data?.filter(({ id }) => !exclude.includes(id)) ?? []}
      itemKey={({ id }) => id}
      renderItem={({ id, party, label }) => (
        <>
          <Avatar id={id} name={label} size="sm" icon={memberIdOf(party) ? undefined : Building2} />
          <bdi className="min-w-0 wrap-anywhere">{label}</bdi>
        </>
      )}
      onSelect={(payee) => {
        queryClient.setQueryData(trpc.accounts.payee.queryKey({ id: payee.id }), payee);
        setText("");
        onChange(payee);
      }}
      loading={found.isPending || found.isPlaceholderData || query !== wanted}
      emptyText={found.error ? errorText(found.error) : undefined}
      {...props}
    />
  );
}
