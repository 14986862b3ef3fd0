import clsx from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import Link from "next/link";
import type { ComponentProps, ReactNode } from "react";

const variants = {
  primary: "border-transparent bg-accent text-on-accent hover:brightness-110",
  secondary: "border-edge/50 bg-surface text-ink hover:bg-sunken",
  ghost: "border-transparent text-ink hover:bg-sunken",
  danger: "border-transparent bg-danger-soft text-danger hover:border-danger",
};
const textSizes = { md: "min-h-11 px-5 py-2", sm: "min-h-9 px-3.5 py-1 text-sm" };
const iconSizes = { md: "size-11", sm: "size-9" };
const base =
  "inline-flex max-w-full shrink-0 items-center justify-center gap-2 rounded-full border font-semibold transition disabled:opacity-50 aria-busy:opacity-70 aria-disabled:opacity-50";

type Look = { variant?: keyof typeof variants; size?: keyof typeof textSizes; icon?: LucideIcon };
type IconLook = Look & { label: string; icon: LucideIcon };
export type ButtonProps = ComponentProps<"button"> & Look & { pending?: boolean };

/** While pending it ignores presses but is not disabled, which would drop the keyboard's focus. */
export function Button({
  variant = "secondary",
  size = "md",
  icon,
  pending,
  className,
  children,
  onClick,
  ...props
}: ButtonProps) {
  const Icon = pending ? LoaderCircle : icon;
  return (
    <button
      type="button"
      aria-busy={pending || undefined}
      onClick={pending ? (event) => event.preventDefault() : onClick}
      className={clsx(base, variants[variant], textSizes[size], className)}
      {...props}
    >
      {Icon && <Icon aria-hidden className={clsx("size-[1.15em] shrink-0", pending && "animate-spin")} />}
      {children}
    </button>
  );
}

export function LinkButton({
  variant = "secondary",
  size = "md",
  icon: Icon,
  className,
  children,
  ...props
}: ComponentProps<typeof Link> & Look) {
  return (
    <Link prefetch={false} className={clsx(base, variants[variant], textSizes[size], className)} {...props}>
      {Icon && <Icon aria-hidden className="size-[1.15em] shrink-0" />}
      {children}
    </Link>
  );
}

export function IconButton({
  variant = "ghost",
  size = "md",
  icon: Icon,
  label,
  className,
  ...props
}: ComponentProps<"button"> & IconLook) {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      className={clsx(base, variants[variant], iconSizes[size], className)}
      {...props}
    >
      <Icon aria-hidden className="size-5" />
    </button>
  );
}

export function Actions({ className, children }: { className?: string; children: ReactNode }) {
  return <div className={clsx("flex flex-wrap items-center gap-2", className)}>{children}</div>;
}
