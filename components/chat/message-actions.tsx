import { CheckCheck, Copy, EyeOff, Flag, Pencil, Reply, SmilePlus, Trash2 } from "lucide-react";
import { useTranslations } from "use-intl";
import type { ChatEntry } from "@/client/chat/entries";
import { outboxOf } from "@/client/chat/outbox";
import { useSession } from "../session/session";
import { useConfirm } from "../ui/confirm";
import { Menu } from "../ui/menu";
import { useToastedAction } from "../ui/use-action";
import { useAroundMessages } from "./around-messages";

export function MessageActions({ entry, onReact }: { entry: ChatEntry; onReact: () => void }) {
  const t = useTranslations("chat.message");
  const session = useSession();
  const confirm = useConfirm();
  const { conversation, rights, active, reply, edit, showDialog } = useAroundMessages();
  const mine = entry.authorId === session.member.id;
  const text = entry.opened?.ok ? entry.opened.content.text : null;
  const answerable = active && text !== null;
  const writable = answerable && rights.may.send;
  const alone = conversation.kind === "self";

  const copy = useToastedAction(() => navigator.clipboard.writeText(text ?? ""));
  const remove = useToastedAction(async (how: "deleteForMe" | "deleteForEveryone") => {
    if (!(await confirm({ title: t(how), body: t(`${how}Body`), confirmLabel: t("deleteConfirm"), danger: true })))
      return;
    outboxOf(session).enqueueChange(conversation, { type: how, messageId: entry.id });
  });

  return (
    <div className="shrink-0 group-focus-within:opacity-100 group-hover:opacity-100 pointer-fine:opacity-0">
      <Menu
        label={t("actions")}
        size="sm"
        className="text-muted!"
        items={[
          writable && { label: t("reply"), icon: Reply, onSelect: () => reply(entry) },
          answerable && { label: t("react"), icon: SmilePlus, onSelect: onReact },
          Boolean(text) && { label: t("copy"), icon: Copy, onSelect: () => void copy.run() },
          writable && mine && { label: t("edit"), icon: Pencil, onSelect: () => edit(entry) },
          mine &&
            text !== null &&
            conversation.kind === "group" && {
              label: t("receipts"),
              icon: CheckCheck,
              onSelect: () => showDialog({ name: "receipts", entry }),
            },
          !mine &&
            text !== null && { label: t("report"), icon: Flag, onSelect: () => showDialog({ name: "report", entry }) },
          !(alone && entry.type === "text") && {
            label: t("deleteForMe"),
            icon: EyeOff,
            onSelect: () => void remove.run("deleteForMe"),
          },
          entry.type === "text" &&
            (mine || rights.may.manage) && {
              label: t("deleteForEveryone"),
              icon: Trash2,
              danger: true,
              onSelect: () => void remove.run("deleteForEveryone"),
            },
        ]}
      />
    </div>
  );
}
