import Link from "next/link";
import type { Payment } from "@/client/ledger/payments";
import { DateTime } from "../ui/date-time";
import { useWording } from "./wording";

type Listed = Pick<Payment, "id" | "paidAt" | "fromName" | "toName">;

/** The columns with which every table of payments starts. */
export function usePaymentColumns() {
  const { heading, name } = useWording();
  return [
    {
      header: heading("date"),
      cell: ({ id, paidAt }: Listed) => (
        <Link href={`/payments/${id}`} prefetch={false} className="link whitespace-nowrap">
          <DateTime value={paidAt} format="date" />
        </Link>
      ),
    },
    { header: heading("from"), cell: ({ fromName }: Listed) => <bdi>{name(fromName)}</bdi> },
    { header: heading("to"), cell: ({ toName }: Listed) => <bdi>{name(toName)}</bdi> },
  ];
}
