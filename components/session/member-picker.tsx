import { keepPreviousData, useQuery } from "@tanstack/react-query";
import type { inferRouterOutputs } from "@trpc/server";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { limits } from "@/protocol/limits";
import type { AppRouter } from "@/server/router";
import { Avatar } from "../ui/avatar";
import { Combobox } from "../ui/combobox";
import type { FieldProps } from "../ui/field";
import { useDebounced } from "../ui/use-debounced";
import { useErrorText } from "../ui/use-error-text";
import { useTRPC } from "./session";

type FoundMember = inferRouterOutputs<AppRouter>["members"]["search"][number];

type MemberPickerProps = FieldProps & {
  onSelect: (member: FoundMember) => void;
  /** Its name stays in the box, and typing over it calls `onClear`. Without this the box empties after each choice. */
  selected?: { id: string; name: string } | null;
  onClear?: () => void;
  exclude?: readonly string[];
  inline?: boolean;
  autoFocus?: boolean;
  pending?: boolean;
};

export function MemberPicker({ onSelect, selected, onClear, exclude = [], ...props }: MemberPickerProps) {
  const t = useTranslations("common");
  const errorText = useErrorText();
  const trpc = useTRPC();
  const [text, setText] = useState("");
  const wanted = text.trim().slice(0, limits.searchQueryChars);
  const query = useDebounced(wanted);
  const found = useQuery(trpc.members.search.queryOptions({ query }, { placeholderData: keepPreviousData }));

  return (
    <Combobox
      placeholder={t("typeName")}
      text={selected?.name ?? text}
      onTextChange={(typed) => {
        setText(typed);
        if (selected) onClear?.();
      }}
      items={found.data?.filter(({ id }) => !exclude.includes(id)) ?? []}
      itemKey={({ id }) => id}
      renderItem={({ id, name }) => (
        <>
          <Avatar id={id} name={name} size="sm" />
          <bdi className="min-w-0 wrap-anywhere">{name}</bdi>
        </>
      )}
      onSelect={(member) => {
        setText("");
        onSelect(member);
      }}
      loading={found.isPending || found.isPlaceholderData || query !== wanted}
      emptyText={found.error ? errorText(found.error) : t("noMembers")}
      {...props}
    />
  );
}
