import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { Button } from "../ui/button";
import { ConfirmDialog } from "../ui/dialog";
import { useToast } from "../ui/toast";
import type { Deletion } from "./use-deletion";

/** `returnTo` is the list to go to afterwards. */
export function DeletePostButton({
  warning,
  returnTo,
  deletion,
}: {
  warning: string;
  returnTo: string;
  deletion: Deletion;
}) {
  const t = useTranslations();
  const router = useRouter();
  const toast = useToast();
  const [asking, setAsking] = useState(false);

  async function confirm() {
    await deletion.run();
    toast(t("board.deletion.done"));
    router.replace(returnTo);
  }

  function close() {
    setAsking(false);
    deletion.giveUp();
  }

  return (
    <>
      <Button variant="ghost" icon={Trash2} onClick={() => setAsking(true)}>
        {t("common.delete")}
      </Button>
      <ConfirmDialog
        open={asking}
        onClose={close}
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
