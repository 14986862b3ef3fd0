import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import { HeadingBlock, UnderHeading, type HeadingBlockProps } from "./heading";

const card = "min-w-0 rounded-card border bg-surface shadow-card";
const padding = "p-4 sm:p-6";

export function Card({ className, ...props }: ComponentProps<"div">) {
  return <div className={clsx(card, padding, className)} {...props} />;
}

export function Section({
  plain,
  id,
  children,
  ...heading
}: HeadingBlockProps & { plain?: boolean; id?: string; children?: ReactNode }) {
  return (
    <section id={id} className={clsx("flex flex-col gap-4", !plain && [card, padding])}>
      <HeadingBlock className="text-lg font-semibold" {...heading} />
      <UnderHeading>{children}</UnderHeading>
    </section>
  );
}

export function List({ className, ...props }: ComponentProps<"ul">) {
  return <ul className={clsx(card, "divide-y", className)} {...props} />;
}

export function ListItem({ className, ...props }: ComponentProps<"li">) {
  return <li className={clsx("relative flex items-center gap-3 px-4 py-3", className)} {...props} />;
}

export function Facts({ facts }: { facts: readonly ({ label: string; value: ReactNode } | false)[] }) {
  return (
    <dl className="divide-y">
      {facts.map(
        (fact) =>
          fact && (
            <div key={fact.label} className="grid gap-x-4 py-2.5 first:pt-0 last:pb-0 sm:grid-cols-[11rem_1fr]">
              <dt className="text-muted">{fact.label}</dt>
              <dd className="min-w-0 wrap-anywhere">{fact.value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
