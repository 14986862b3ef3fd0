import { useState } from "react";
import { useTranslations } from "use-intl";
import { createGroup } from "@/client/chat/groups";
import { useSession } from "../../session/session";
import { Form, SubmitButton } from "../../ui/form";
import { DetailsFields, detailsIn } from "./details-fields";
import { type Chosen, PartyChooser } from "./party-chooser";

export function NewGroupForm({ onCreated }: { onCreated: (id: string) => void }) {
  const t = useTranslations("chat.group");
  const session = useSession();
  // One id for every attempt, so that trying again cannot make a second group.
  const [id] = useState(() => crypto.randomUUID());
  const [chosen, setChosen] = useState<Chosen[]>([]);

  async function create(data: FormData) {
    const { name, text } = detailsIn(data);
    await createGroup(session, { id, name, description: text, parties: chosen.map(({ party }) => party) });
    onCreated(id);
  }

  return (
    <Form onSubmit={create}>
      <DetailsFields />
      <PartyChooser chosen={chosen} onChange={setChosen} />
      <SubmitButton>{t("create")}</SubmitButton>
    </Form>
  );
}
