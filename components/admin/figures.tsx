import Link from "next/link";

type Figure = { label: string; value: string; href?: string };

/** A few headline numbers side by side. */
export function Figures({ figures }: { figures: readonly Figure[] }) {
  return (
    <dl className="grid grid-cols-2 gap-3 lg:grid-cols-4">
      {figures.map(({ label, value, href }) => (
        <div key={label} className="flex min-w-0 flex-col-reverse justify-end rounded-control bg-sunken p-3">
          <dt className="text-sm">
            {href ? (
              <Link href={href} className="link">
                {label}
              </Link>
            ) : (
              label
            )}
          </dt>
          <dd className="text-2xl font-semibold tabular-nums wrap-anywhere">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
