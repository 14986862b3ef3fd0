import Link from "next/link";

/** A link to another of the signed-out pages, after the question that it answers. */
export function WayOut({ question, href, children }: { question?: string; href: string; children: string }) {
  return (
    <p className="text-muted">
      {question}{" "}
      <Link href={href} prefetch={false} className="link">
        {children}
      </Link>
    </p>
  );
}
