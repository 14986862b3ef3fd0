import Link from "next/link";
import type { ReactNode } from "react";
import { Avatar } from "../ui/avatar";
import { DateTime } from "../ui/date-time";

/** Who wrote something, and when. */
export function Byline({
  id,
  name,
  at,
  linked,
  children,
}: {
  id: string;
  name: string;
  at: string;
  linked?: boolean;
  children?: ReactNode;
}) {
  const shownName = <bdi className="font-semibold wrap-anywhere">{name}</bdi>;
  return (
    <div className="flex items-center gap-2 text-sm">
      <Avatar id={id} name={name} size="sm" />
      <div className="flex min-w-0 flex-wrap items-center gap-x-2">
        {linked ? (
          <Link href={`/members/${id}`} prefetch={false} className="link py-1">
            {shownName}
          </Link>
        ) : (
          shownName
        )}
        <DateTime value={at} format="recent" className="text-muted" />
        {children && <span className="text-muted">{children}</span>}
      </div>
    </div>
  );
}
