import { useState } from "react";
import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "use-intl";
import { removing } from "@/client/removing";
import { Button } from "../ui/button";
import { ConfirmDialog } from "../ui/dialog";
import { useToast } from "../ui/toast";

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

/**
 * A page whose post may be `gone` should not fetch it again: "not found" would take the place of the dialog. That holds
 * after a failure too, since only the answer may have been lost, until the member gives up.
 */
export function useDeletion(request: () => Promise<unknown>) {
  const [state, setState] = useState<"none" | "tried" | "done">("none");
  return {
    gone: state !== "none",
    async run() {
      setState("tried");
      await removing(request());
      setState("done");
    },
    giveUp: () => setState((now) => (now === "done" ? now : "none")),
  };
}

export type Deletion = ReturnType<typeof useDeletion>;
