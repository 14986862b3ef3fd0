import { useTranslations } from "use-intl";
import { mainAccountOf } from "@/protocol/ledger/account";
import type { PartyId } from "@/protocol/party";
import { Dialog } from "../ui/dialog";
import { TransferFlow } from "./transfer-flow";

type PayDialogProps = {
  mode: "pay" | "request";
  own: PartyId;
  other: { party: PartyId; name: string };
  open: boolean;
  onClose: () => void;
};

/** Paying or asking someone who is already chosen, as in a chat with them. */
export function PayDialog({ mode, own, other: { party, name }, open, onClose }: PayDialogProps) {
  const t = useTranslations("ledger");
  return (
    <Dialog open={open} onClose={onClose} title={t(`${mode}.named`, { name })}>
      <TransferFlow
        purpose={mode}
        own={own}
        other={{ ...mainAccountOf(party), label: name }}
        otherFixed
        onDone={onClose}
      />
    </Dialog>
  );
}
