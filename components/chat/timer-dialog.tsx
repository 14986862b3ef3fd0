import { useState } from "react";
import { useTranslations } from "use-intl";
import { timerChoicesSeconds } from "@/protocol/chat/conversation";
import { useSession } from "../session/session";
import { ConfirmDialog } from "../ui/dialog";
import { RadioGroup } from "../ui/radio-group";
import { useOpenChat } from "./open-chat";
import { useTimerText } from "./use-timer-text";

export function TimerDialog({ onClose }: { onClose: () => void }) {
  const t = useTranslations();
  const { api } = useSession();
  const { id, timerSeconds } = useOpenChat().conversation;
  const timerText = useTimerText();
  const [choice, setChoice] = useState(String(timerSeconds ?? 0));
  const options = [0, ...timerChoicesSeconds].map((seconds) => ({
    value: String(seconds),
    label: seconds === 0 ? t("chat.timer.off") : timerText(seconds),
  }));
  return (
    <ConfirmDialog
      open
      onClose={onClose}
      title={t("chat.timer.title")}
      description={t("chat.timer.description")}
      confirmLabel={t("common.save")}
      onConfirm={() => api.chat.setTimer.mutate({ conversationId: id, seconds: Number(choice) || null })}
    >
      <RadioGroup label={t("chat.timer.label")} options={options} value={choice} onChange={setChoice} />
    </ConfirmDialog>
  );
}
