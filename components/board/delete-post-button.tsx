import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { Button } from "../ui/button";
import { ConfirmDialog } from "../ui/dialog";
import { useToast } from "../ui/toast";

/** `returnTo` is the list to go to afterwards. */
export function DeletePostButton({
  warning,
  returnTo,
  onDelete,
}: {
  warning: string;
  returnTo: string;
  onDelete: () => Promise<unknown>;
}) {
  const t = useTranslations();
  const router = useRouter();
  const toast = useToast();
  const [asking, setAsking] = useState(false);

  async function confirm() {
    await onDelete();
    toast(t("board.deletion.done"));
    router.replace(returnTo);
  }

  return (
    <>
      <Button variant="ghost" icon={Trash2} onClick={() => setAsking(true)}>
        {t("common.delete")}
      </Button>
      <ConfirmDialog
        open={asking}
        onClose={() => setAsking(false)}
        title={t("board.deletion.title")}
        confirmLabel={t("board.deletion.confirm")}
        danger
        onConfirm={confirm}
      >
        {warning}
      </ConfirmDialog>
    </>
  );
}
