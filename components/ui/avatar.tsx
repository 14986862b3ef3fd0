import clsx from "clsx";
import type { LucideIcon } from "lucide-react";

const sizes = { sm: "size-8 text-sm", md: "size-11 text-lg", lg: "size-20 text-3xl" };
const tints = ["bg-accent-soft", "bg-tint-sky", "bg-tint-plum", "bg-tint-clay", "bg-tint-moss"];

function initials(name: string): string {
  const letters = name.match(/(?<=^|\s)[\p{L}\p{N}]/gu) ?? [];
  return [letters[0], letters.slice(1).at(-1)].join("").toUpperCase();
}

/** Decorative: the name always stands beside it. The letters are drawn by CSS so that they are no part of any text. */
export function Avatar({
  name,
  id = name,
  size = "md",
  icon: Icon,
}: {
  name: string;
  id?: string;
  size?: keyof typeof sizes;
  icon?: LucideIcon;
}) {
  const tint = tints[[...id].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % tints.length];
  return (
    <span
      aria-hidden
      data-initials={Icon ? undefined : initials(name)}
      className={clsx(
        "inline-flex shrink-0 items-center justify-center rounded-full font-semibold text-ink before:content-[attr(data-initials)]",
        sizes[size],
        tint,
      )}
    >
      {Icon && <Icon className="size-1/2" />}
    </span>
  );
}
