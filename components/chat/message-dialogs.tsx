import { useQuery } from "@tanstack/react-query";
import { useFormatter, useTranslations } from "use-intl";
import { ReportMessageDialog } from "../board/report-message-dialog";
import { useTRPC } from "../session/session";
import { Dialog } from "../ui/dialog";
import { QueryState } from "../ui/query-state";
import type { MessageDialog } from "./open-chat";

function Receipts({ id, onClose }: { id: string; onClose: () => void }) {
  const t = useTranslations("chat.message");
  const format = useFormatter();
  const query = useQuery(useTRPC().chat.receipts.queryOptions({ id }));
  return (
    <Dialog open onClose={onClose} title={t("receipts")} description={t("receiptsHint")}>
      <QueryState query={query}>
        {(readers) => (
          <p className="user-text">
            {readers.length > 0 ? format.list(readers.map(({ name }) => name)) : t("noReceipts")}
          </p>
        )}
      </QueryState>
    </Dialog>
  );
}

export function MessageDialogs({ name, entry, onClose }: MessageDialog & { onClose: () => void }) {
  const { id, opened, authorId, createdAt } = entry;
  if (name === "receipts") return <Receipts id={id} onClose={onClose} />;
  if (!opened?.ok) return null;
  const { text, attachments } = opened.content;
  return <ReportMessageDialog message={{ text, attachments, authorId, sentAt: createdAt }} onClose={onClose} />;
}
