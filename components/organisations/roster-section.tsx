import { UserPlus } from "lucide-react";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { appointManager, type Organisation, setRole } from "@/client/organisations/organisations";
import { type OrganisationRole, organisationRoles } from "@/protocol/organisations/organisation";
import { useRefreshLedger } from "../ledger/ledger-keys";
import { MemberPicker } from "../session/member-picker";
import { useSession } from "../session/session";
import { Avatar } from "../ui/avatar";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { List, ListItem, Section } from "../ui/card";
import { ConfirmDialog } from "../ui/dialog";
import { FormProblem } from "../ui/form-problem";
import { Menu } from "../ui/menu";
import { Notice } from "../ui/notice";
import { RadioGroup } from "../ui/radio-group";

type Person = { id: string; name: string };
type Task = { name: "add" | "appoint" | "change" | "remove" | "leave"; seat?: Person & { role: OrganisationRole } };

function RosterDialog({
  organisation,
  task,
  onClose,
}: {
  organisation: Organisation;
  task: Task;
  onClose: () => void;
}) {
  const t = useTranslations("organisations");
  const session = useSession();
  const refresh = useRefreshLedger();
  const [chosen, setChosen] = useState<Person | null>(task.seat ?? null);
  const [role, setChosenRole] = useState(task.seat?.role ?? "member");
  const removing = task.name === "remove" || task.name === "leave";

  async function save() {
    if (!chosen) throw new FormProblem(t("chooseMember"), "member");
    if (task.name === "appoint") await appointManager(session, organisation.id, chosen.id);
    else await setRole(session, organisation.id, chosen.id, removing ? null : role);
    await refresh();
  }

  const title = t(`tasks.${task.name}.title`, { name: task.seat?.name ?? "" });
  return (
    <ConfirmDialog
      open
      onClose={onClose}
      title={title}
      confirmLabel={t(`tasks.${task.name}.confirm`)}
      danger={removing}
      onConfirm={save}
    >
      {task.name === "appoint" && <p>{t("appointBody")}</p>}
      {removing && <p>{t(task.seat?.role === "member" ? "removeMemberBody" : "removeBody")}</p>}
      {!task.seat && (
        <MemberPicker
          label={t("member")}
          name="member"
          selected={chosen}
          onSelect={setChosen}
          onClear={() => setChosen(null)}
          exclude={task.name === "add" ? organisation.roster.map(({ id }) => id) : []}
        />
      )}
      {(task.name === "add" || task.name === "change") && (
        <RadioGroup
          label={t("role")}
          value={role}
          onChange={setChosenRole}
          options={organisationRoles.map((value) => ({
            value,
            label: t(`roles.${value}`),
            hint: t(`roleHints.${value}`),
          }))}
        />
      )}
    </ConfirmDialog>
  );
}

export function RosterSection({ organisation }: { organisation: Organisation }) {
  const t = useTranslations("organisations");
  const { member } = useSession();
  const [task, setTask] = useState<Task>();
  const { roster, ownRole, closed, unmanaged } = organisation;
  const managing = ownRole === "manager" && !closed;

  const add = managing && (
    <Button size="sm" icon={UserPlus} onClick={() => setTask({ name: "add" })}>
      {t("tasks.add.title")}
    </Button>
  );
  const appoint = member.role === "admin" && (
    <Button size="sm" onClick={() => setTask({ name: "appoint" })}>
      {t("tasks.appoint.title")}
    </Button>
  );
  return (
    <Section plain title={t("people")} actions={add}>
      {unmanaged && !closed && (
        <Notice tone="warning" action={appoint}>
          {t("unmanaged")}
        </Notice>
      )}
      <List className="empty:hidden">
        {roster.map((seat) => {
          const own = seat.id === member.id;
          const leave = own ? "leave" : "remove";
          const items = [
            managing && { label: t("tasks.change.confirm"), onSelect: () => setTask({ name: "change", seat }) },
            { label: t(`tasks.${leave}.confirm`), danger: true, onSelect: () => setTask({ name: leave, seat }) },
          ];
          return (
            <ListItem key={seat.id}>
              <Avatar id={seat.id} name={seat.name} />
              <span className="min-w-0 flex-1 wrap-anywhere">
                <bdi className="font-medium">{seat.name}</bdi>
                {seat.status === "invited" && <span className="block text-sm text-muted">{t("invited")}</span>}
              </span>
              <Badge tone={seat.role === "member" ? "neutral" : "accent"}>{t(`roles.${seat.role}`)}</Badge>
              {(managing || (own && !closed)) && (
                <Menu label={t("actionsFor", { name: seat.name })} size="sm" items={items} />
              )}
            </ListItem>
          );
        })}
      </List>
      {task && <RosterDialog organisation={organisation} task={task} onClose={() => setTask(undefined)} />}
    </Section>
  );
}
