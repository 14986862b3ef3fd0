import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Building2 } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Combobox } from "../ui/combobox";
import type { FieldProps } from "../ui/field";
import { useDebounced } from "../ui/use-debounced";
import { useErrorText } from "../ui/use-error-text";

type Organisation = { id: string; name: string };
type Props = FieldProps & {
  onSelect: (organisation: Organisation) => void;
  exclude?: readonly string[];
  autoFocus?: boolean;
  pending?: boolean;
};

export function OrganisationPicker({ onSelect, exclude = [], ...props }: Props) {
  const t = useTranslations("common");
  const errorText = useErrorText();
  const [text, setText] = useState("");
  const wanted = text.trim().slice(0, limits.searchQueryChars);
  const query = useDebounced(wanted);
  const found = useQuery(useTRPC().organisations.search.queryOptions({ query }, { placeholderData: keepPreviousData }));
  return (
    <Combobox
      inline
      text={text}
      onTextChange={setText}
      items={found.data?.filter(({ id }) => !exclude.includes(id)) ?? []}
      itemKey={({ id }) => id}
      renderItem={({ id, name }) => (
        <>
          <Avatar id={id} name={name} size="sm" icon={Building2} />
          <bdi className="min-w-0 wrap-anywhere">{name}</bdi>
        </>
      )}
      onSelect={(organisation) => {
        setText("");
        onSelect(organisation);
      }}
      loading={found.isPending || found.isPlaceholderData || query !== wanted}
      emptyText={found.error ? errorText(found.error) : t("noOrganisations")}
      {...props}
    />
  );
}
