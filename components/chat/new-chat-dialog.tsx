import { Building2, NotebookPen, Users } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { OrganisationPicker } from "../organisations/organisation-picker";
import { MemberPicker } from "../session/member-picker";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { NewGroupForm } from "./groups/new-group-form";
import { showChat } from "./navigation";

export function NewChatDialog({ onClose }: { onClose: () => void }) {
  const t = useTranslations("chat");
  const { member } = useSession();
  const [step, setStep] = useState<"member" | "organisation" | "group">("member");

  function open(path: string) {
    showChat(path);
    onClose();
  }

  return (
    <Dialog open onClose={onClose} title={t(step === "group" ? "start.group" : "start.title")}>
      {step === "member" && (
        <>
          <Actions>
            <Button size="sm" icon={Users} onClick={() => setStep("group")}>
              {t("start.group")}
            </Button>
            <Button size="sm" icon={Building2} onClick={() => setStep("organisation")}>
              {t("start.organisation")}
            </Button>
            <Button size="sm" icon={NotebookPen} onClick={() => open(`/chat/with/${member.id}`)}>
              {t("noteToSelf")}
            </Button>
          </Actions>
          <MemberPicker inline label={t("start.to")} onSelect={({ id }) => open(`/chat/with/${id}`)} />
        </>
      )}
      {step === "organisation" && (
        <OrganisationPicker
          autoFocus
          label={t("start.organisation")}
          onSelect={({ id }) => open(`/chat/with/${id}?organisation`)}
        />
      )}
      {step === "group" && <NewGroupForm onCreated={(id) => open(`/chat/${id}`)} />}
    </Dialog>
  );
}
