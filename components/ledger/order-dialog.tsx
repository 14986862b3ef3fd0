import type { Order } from "@/client/ledger/order";
import { Dialog } from "../ui/dialog";
import { OrderReview } from "./order-review";

/** The review of an order that needs no form: a refund, the answer to a request, or one that was interrupted. */
export function OrderDialog({
  title,
  order,
  onClose,
  onDone = onClose,
}: {
  title: string;
  order: Order | undefined;
  onClose: () => void;
  onDone?: () => void;
}) {
  return (
    <Dialog open={order !== undefined} onClose={onClose} title={title}>
      {order && <OrderReview order={order} onBack={onClose} onDone={onDone} />}
    </Dialog>
  );
}
