import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Building2 } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import { useTRPC } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Combobox } from "../ui/combobox";
import { useDebounced } from "../ui/use-debounced";

type Organisation = { id: string; name: string };
type Props = { onSelect: (organisation: Organisation) => void; exclude?: string[] };

export function OrganisationPicker({ onSelect, exclude = [] }: Props) {
  const t = useTranslations("chat.start");
  const [text, setText] = useState("");
  const query = useDebounced(text.trim().slice(0, limits.searchQueryChars));
  const found = useQuery(useTRPC().organisations.search.queryOptions({ query }, { placeholderData: keepPreviousData }));
  return (
    <Combobox
      inline
      autoFocus
      label={t("organisation")}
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
      onSelect={onSelect}
      loading={found.isPending || found.isPlaceholderData}
    />
  );
}
