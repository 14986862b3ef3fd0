import { createContext, use, type ReactNode } from "react";

/** The level of the next heading down, so that a section fits wherever it is put. */
export const HeadingLevel = createContext(1);

const tags = ["h1", "h2", "h3", "h4"] as const;

export function Heading({ className, children }: { className?: string; children: ReactNode }) {
  const Tag = tags[use(HeadingLevel) - 1] ?? "h5";
  return <Tag className={className}>{children}</Tag>;
}

export function UnderHeading({ children }: { children: ReactNode }) {
  return <HeadingLevel value={use(HeadingLevel) + 1}>{children}</HeadingLevel>;
}

export type HeadingBlockProps = { title: string; description?: ReactNode; actions?: ReactNode };

/** A heading with its description, and its buttons beside or below it. */
export function HeadingBlock({ title, description, actions, className }: HeadingBlockProps & { className: string }) {
  return (
    <div className={`flex flex-col ${actions ? "gap-2" : "gap-1"}`}>
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <Heading className={`min-w-0 ${className}`}>
          <bdi>{title}</bdi>
        </Heading>
        {actions && <div className="flex max-w-full flex-wrap items-center gap-2 print:hidden">{actions}</div>}
      </div>
      {description && <div className="max-w-prose text-muted">{description}</div>}
    </div>
  );
}
