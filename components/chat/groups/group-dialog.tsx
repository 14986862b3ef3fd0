import { LogOut, Pencil, UserPlus } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import type { Conversation } from "@/client/chat/conversations";
import { changeGroup, describeGroup } from "@/client/chat/groups";
import type { Rights } from "@/client/chat/rights";
import type { Edit } from "@/client/keyrings/plan";
import type { Reader } from "@/client/keyrings/readers";
import { AppError } from "@/protocol/errors";
import { memberIdOf } from "@/protocol/party";
import { SealedText } from "../../sealed/sealed-text";
import { useSession } from "../../session/session";
import { ActionButton } from "../../ui/action-button";
import { Actions, Button } from "../../ui/button";
import { useConfirm } from "../../ui/confirm";
import { Dialog } from "../../ui/dialog";
import { Form, SubmitButton } from "../../ui/form";
import { useChatTitle } from "../identity";
import { LinkedText } from "../linked-text";
import { DetailsFields, detailsIn } from "./details-fields";
import { Participants } from "./participants";
import { type Chosen, PartyChooser } from "./party-chooser";
import { RuleSwitches } from "./rule-switches";

type Props = { group: Conversation; rights: Rights; readers: Reader[]; onClose: () => void };

export function GroupDialog({ group, rights, readers, onClose }: Props) {
  const t = useTranslations("chat.group");
  const common = useTranslations("common");
  const session = useSession();
  const confirm = useConfirm();
  const title = useChatTitle()(group);
  // The group as editing found it, so that someone else's change in the meantime shows as a conflict.
  const [editing, setEditing] = useState<Conversation | null>(null);
  const [adding, setAdding] = useState<Chosen[] | null>(null);
  const change = (...edits: Edit[]) => changeGroup(session, group, edits);

  function back() {
    setEditing(null);
    setAdding(null);
  }
  const cancel = <Button onClick={back}>{common("cancel")}</Button>;

  async function leave() {
    if (rights.role === "owner" && readers.some(({ party, state }) => party !== group.seat && state !== "gone")) {
      throw new AppError("hand_over_first");
    }
    const body = t(memberIdOf(group.seat) ? "leaveBody" : "leaveForOrganisation");
    if (!(await confirm({ title: t("leave"), body, confirmLabel: t("leaveConfirm"), danger: true }))) return;
    await changeGroup(session, group, [{ type: "remove", party: group.seat }], group.seat);
    onClose();
  }

  function content() {
    if (editing) {
      return (
        <Form onSubmit={(data) => describeGroup(session, editing, detailsIn(data)).then(back)}>
          <DetailsFields details={editing.details?.ok ? editing.details.content : undefined} />
          <SubmitButton secondary={cancel}>{common("save")}</SubmitButton>
        </Form>
      );
    }
    if (adding) {
      const holders = adding.map(({ party }) => ({ party, role: "holder" as const }));
      return (
        <Form onSubmit={() => change({ type: "add", holders }).then(back)}>
          <PartyChooser chosen={adding} onChange={setAdding} present={readers.map(({ party }) => party)} />
          <p className="text-sm text-muted">{t(rights.rules?.history ? "willSeeHistory" : "willNotSeeHistory")}</p>
          <SubmitButton disabled={adding.length === 0} secondary={cancel}>
            {t("addConfirm")}
          </SubmitButton>
        </Form>
      );
    }
    return (
      <>
        {group.details && (
          <div className="text-muted">
            <SealedText opened={group.details}>{({ text }) => text !== "" && <LinkedText text={text} />}</SealedText>
          </div>
        )}
        <Actions className="empty:hidden">
          {rights.may.edit && (
            <Button size="sm" icon={Pencil} onClick={() => setEditing(group)}>
              {t("edit")}
            </Button>
          )}
          {rights.may.add && (
            <Button size="sm" icon={UserPlus} onClick={() => setAdding([])}>
              {t("add")}
            </Button>
          )}
        </Actions>
        <Participants readers={readers} rights={rights} seat={group.seat} onChange={change} />
        {rights.rules && (
          <RuleSwitches
            rules={rights.rules}
            disabled={!rights.may.manage}
            onChange={(rules) => change({ type: "rules", rules })}
          />
        )}
        {!group.left && (
          <ActionButton variant="danger" icon={LogOut} className="self-start" onAction={leave}>
            {t("leave")}
          </ActionButton>
        )}
      </>
    );
  }

  return (
    <Dialog open onClose={onClose} title={title}>
      {content()}
    </Dialog>
  );
}
