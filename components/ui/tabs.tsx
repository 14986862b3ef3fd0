import Link from "next/link";
import { usePathname } from "next/navigation";

const row = "flex flex-wrap gap-x-1 gap-y-1.5 sm:gap-x-1.5 print:hidden";
const tab =
  "flex min-h-10 items-center rounded-full border border-transparent px-2.5 text-sm sm:px-4 sm:text-base font-medium transition";
const look = (current: boolean) =>
  `${tab} ${current ? "bg-ink text-canvas forced-colors:underline" : "bg-sunken text-muted hover:text-ink"}`;

export const isWithin = (pathname: string, href: string) => pathname === href || pathname.startsWith(`${href}/`);

/** Links between sibling pages. */
export function SubNavigation({ label, links }: { label: string; links: readonly { href: string; label: string }[] }) {
  const pathname = usePathname();
  const [current] = links.filter(({ href }) => isWithin(pathname, href)).sort((a, b) => b.href.length - a.href.length);
  return (
    <nav aria-label={label} className={row}>
      {links.map((link) => (
        <Link
          key={link.href}
          href={link.href}
          prefetch={false}
          aria-current={link === current ? "page" : undefined}
          className={look(link === current)}
        >
          {link.label}
        </Link>
      ))}
    </nav>
  );
}

type TabsProps<Value> = {
  label: string;
  options: readonly { value: Value; label: string }[];
  value: Value;
  onChange: (value: Value) => void;
};

/** Switches between views of one page. */
export function Tabs<Value extends string>({ label, options, value, onChange }: TabsProps<Value>) {
  return (
    <div role="group" aria-label={label} className={row}>
      {options.map((option) => (
        <button
          key={option.value}
          type="button"
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
          className={look(option.value === value)}
        >
          {option.label}
        </button>
      ))}
    </div>
  );
}
