import clsx from "clsx";
import { CircleAlert, CircleCheck, Info, TriangleAlert, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Actions } from "./button";

const tones = {
  info: { icon: Info, look: "bg-accent-soft text-accent" },
  success: { icon: CircleCheck, look: "bg-success-soft text-success" },
  warning: { icon: TriangleAlert, look: "bg-warning-soft text-warning" },
  danger: { icon: CircleAlert, look: "bg-danger-soft text-danger" },
};

type NoticeProps = {
  tone?: keyof typeof tones;
  title?: string;
  icon?: LucideIcon;
  action?: ReactNode;
  className?: string;
  children?: ReactNode;
};

export function Notice({ tone = "info", title, icon, action, className, children }: NoticeProps) {
  const Icon = icon ?? tones[tone].icon;
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={clsx("flex gap-3 rounded-control px-4 py-3", tones[tone].look, className)}
    >
      <Icon aria-hidden className="mt-0.5 size-5 shrink-0" />
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-4 gap-y-2 text-ink">
        <div className="min-w-0 grow basis-64 self-start">
          {title && <p className="font-semibold">{title}</p>}
          {children}
        </div>
        {action && <Actions>{action}</Actions>}
      </div>
    </div>
  );
}
