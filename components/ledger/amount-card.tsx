import type { ReactNode } from "react";
import { showAmount } from "@/protocol/ledger/amount";

type AmountCardProps = { heading: ReactNode; amountMinutes: number; badge?: ReactNode; children: ReactNode };

export function AmountCard({ heading, amountMinutes, badge, children }: AmountCardProps) {
  return (
    <div className="flex min-w-0 flex-col gap-1.5 rounded-card border bg-surface p-4 text-start text-ink shadow-card">
      <p className="text-sm text-muted wrap-anywhere">{heading}</p>
      <p className="flex flex-wrap items-center gap-2">
        <span className="text-2xl font-bold tabular-nums">{showAmount(amountMinutes)}</span>
        {badge}
      </p>
      {children}
    </div>
  );
}
