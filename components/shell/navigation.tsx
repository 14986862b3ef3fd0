import clsx from "clsx";
import {
  ArrowLeftRight,
  CircleHelp,
  Ellipsis,
  Folder,
  MessageCircle,
  Search,
  Settings,
  ShieldCheck,
  StickyNote,
  Users,
} from "lucide-react";
import Link from "next/link";
import { usePathname } from "next/navigation";
import { useState } from "react";
import { useTranslations } from "use-intl";
import { UnreadBadge } from "../chat/unread-badge";
import { usePrefetchStatement } from "../ledger/statement-query";
import { useSession } from "../session/session";
import { SignOutButton } from "../session/sign-out-button";
import { Avatar } from "../ui/avatar";
import { Dialog } from "../ui/dialog";
import { isWithin } from "../ui/tabs";

/** These fit the bar on a phone. The others are under "More" there. */
const mainPlaces = [
  { name: "chat", icon: MessageCircle },
  { name: "payments", icon: ArrowLeftRight },
  { name: "board", icon: StickyNote },
  { name: "members", icon: Users },
] as const;

const otherPlaces = [
  { name: "files", icon: Folder },
  { name: "search", icon: Search },
  { name: "settings", icon: Settings },
  { name: "help", icon: CircleHelp },
  { name: "admin", icon: ShieldCheck },
] as const;

type Place = (typeof mainPlaces | typeof otherPlaces)[number];

const paymentPages = ["/pay", "/requests", "/organisations"];

function isAt(pathname: string, { name }: Place): boolean {
  return [`/${name}`, ...(name === "payments" ? paymentPages : [])].some((href) => isWithin(pathname, href));
}

const item = "relative flex min-h-11 items-center gap-3 rounded-control px-3 font-medium -outline-offset-2 transition";
const barItem =
  "max-md:min-h-14 max-md:min-w-0 max-md:flex-auto max-md:flex-col max-md:justify-center max-md:gap-0.5 max-md:px-0 max-md:text-xs";
const look = (current: boolean) =>
  current ? "bg-accent-soft font-semibold text-accent" : "text-muted hover:bg-sunken hover:text-ink";

function PlaceLink({ place, className, onClick }: { place: Place; className?: string; onClick?: () => void }) {
  const t = useTranslations("shell.links");
  const current = isAt(usePathname(), place);
  return (
    <Link
      href={`/${place.name}`}
      prefetch={false}
      aria-current={current ? "page" : undefined}
      onClick={onClick}
      className={clsx(item, look(current), className)}
    >
      <place.icon aria-hidden className="size-5.5 shrink-0" />
      {t(place.name)}
      {place.name === "chat" && (
        <span className="flex max-md:absolute max-md:start-1/2 max-md:top-0.5 max-md:ms-1 md:ms-auto">
          <UnreadBadge />
        </span>
      )}
    </Link>
  );
}

function OtherPlaces({ onChoose }: { onChoose?: () => void }) {
  const { member } = useSession();
  return (
    <div className="flex min-w-0 flex-1 flex-col gap-0.5">
      {otherPlaces
        .filter(({ name }) => name !== "admin" || member.role === "admin")
        .map((place) => (
          <PlaceLink key={place.name} place={place} onClick={onChoose} />
        ))}
      <div className="min-h-3 flex-1" />
      <div className="flex flex-col gap-1 border-t pt-3">
        <Link
          href={`/members/${member.id}`}
          prefetch={false}
          onClick={onChoose}
          className={clsx(item, "hover:bg-sunken")}
        >
          <Avatar id={member.id} name={member.name} size="sm" />
          <bdi className="truncate">{member.name}</bdi>
        </Link>
        <SignOutButton variant="ghost" size="sm" className="ms-1 self-start" />
      </div>
    </div>
  );
}

/** A bar along the bottom of a phone, a column down the side of a desktop. */
export function Navigation() {
  const t = useTranslations();
  const pathname = usePathname();
  const [moreOpen, setMoreOpen] = useState(false);
  const prefetchStatement = usePrefetchStatement();
  const inMore = otherPlaces.some((place) => isAt(pathname, place));
  return (
    <nav
      aria-label={t("shell.navigation")}
      className="cramped-chat:hidden row-start-3 flex gap-0.5 border-t bg-surface p-1 pb-[max(0.25rem,env(safe-area-inset-bottom))] md:row-start-2 md:flex-col md:overflow-y-auto md:border-e md:border-t-0 md:p-3 print:hidden"
    >
      {mainPlaces.map((place) => (
        <PlaceLink
          key={place.name}
          place={place}
          className={barItem}
          onClick={place.name === "payments" ? prefetchStatement : undefined}
        />
      ))}
      <button
        type="button"
        aria-haspopup="dialog"
        onClick={() => setMoreOpen(true)}
        className={clsx(item, barItem, look(inMore), "md:hidden")}
      >
        <Ellipsis aria-hidden className="size-5.5" />
        {t("common.more")}
      </button>
      <div className="flex flex-1 max-md:hidden">
        <OtherPlaces />
      </div>
      <Dialog open={moreOpen} onClose={() => setMoreOpen(false)} title={t("common.more")}>
        <OtherPlaces onChoose={() => setMoreOpen(false)} />
      </Dialog>
    </nav>
  );
}
