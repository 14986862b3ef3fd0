import { useTranslations } from "use-intl";
import { type Outgoing, type OutgoingChange, outboxOf } from "@/client/chat/outbox";
import { isAppError } from "@/protocol/errors";
import { useSession } from "../session/session";
import { Actions, Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { useErrorText } from "../ui/use-error-text";
import { useWatched } from "../ui/use-watched";
import { useOpenChat } from "./open-chat";

/** Why something in the outbox has not gone. The usual advice to reload would not help here. */
export function useReasonText(): (error: unknown) => string {
  const t = useTranslations("outbox");
  const errorText = useErrorText();
  return (error) => {
    if (isAppError(error, "encryption_required")) return t("encryptionRequired");
    return isAppError(error, "revision_conflict") ? t("editedElsewhere") : errorText(error);
  };
}

/** What the member can do about a message or a change that has not gone. */
export function Remedies({ item }: { item: Outgoing | OutgoingChange }) {
  const t = useTranslations();
  const outbox = outboxOf(useSession());
  const { active, rights } = useOpenChat();
  const hasComposer = active && rights.may.send;
  const { id, error } = item;
  const suspect = isAppError(error, "queued_under_old_keys");
  const unconfirmed = isAppError(error, "plain_unconfirmed");
  const mustEncrypt = isAppError(error, "encryption_required");
  const remedies = [
    (mustEncrypt || unconfirmed) && { label: t("outbox.sendEncrypted"), run: outbox.sendEncrypted },
    error !== undefined &&
      !mustEncrypt && {
        label: t(suspect ? "outbox.sendAnyway" : unconfirmed ? "outbox.sendPlain" : "chat.status.retry"),
        run: outbox.retry,
      },
    "message" in item && hasComposer && !suspect
      ? { label: t("chat.status.takeBack"), run: outbox.takeBack }
      : { label: t("outbox.discard"), run: outbox.discard },
  ];
  return (
    <Actions className="justify-end">
      {remedies
        .filter((remedy) => remedy !== false)
        .map(({ label, run }) => (
          <Button key={label} size="sm" onClick={() => void run(id)}>
            {label}
          </Button>
        ))}
    </Actions>
  );
}

/** These stand below the timeline, since their messages may be far up, or gone. */
export function RefusedChanges({ conversationId }: { conversationId: string }) {
  const t = useTranslations("outbox");
  const reasonText = useReasonText();
  const { changes } = useWatched(outboxOf(useSession()));
  const refused = changes.filter(({ chat, stuck }) => stuck && chat.id === conversationId);
  if (refused.length === 0) return null;
  return (
    <ul aria-label={t("refusedChanges")} className="flex max-h-[35dvh] shrink-0 flex-col gap-2 overflow-y-auto p-2">
      {refused.map((item) => (
        <li key={item.id} className="mx-auto w-full max-w-4xl text-sm">
          <Notice tone="danger" title={t(`refused.${item.change.type}`)} action={<Remedies item={item} />}>
            {item.change.type === "edit" && (
              <p dir="auto" className="user-text italic">
                {item.change.text}
              </p>
            )}
            <p>{reasonText(item.error)}</p>
          </Notice>
        </li>
      ))}
    </ul>
  );
}
