import clsx from "clsx";
import { ArrowLeft } from "lucide-react";
import type { ReactNode } from "react";
import { LinkButton } from "./button";
import { useDocumentTitle } from "./document-title";
import { HeadingBlock, HeadingLevel, UnderHeading, type HeadingBlockProps } from "./heading";

const widths = { narrow: "max-w-xl", normal: "max-w-3xl", wide: "max-w-6xl" };

type PageProps = HeadingBlockProps & {
  back?: { href: string; label: string };
  width?: keyof typeof widths;
  children?: ReactNode;
};

/** A page's column and heading, for a layout whose pages name the document themselves. */
export function PageFrame({ back, width = "normal", children, ...heading }: PageProps) {
  return (
    <div
      className={clsx(
        "mx-auto flex w-full flex-col gap-5 px-4 py-5 in-data-card:p-0! md:px-8 md:py-8 print:max-w-none",
        widths[width],
      )}
    >
      {back && (
        <LinkButton
          href={back.href}
          variant="ghost"
          size="sm"
          icon={ArrowLeft}
          className="-ms-3 -mb-3 self-start print:hidden"
        >
          {back.label}
        </LinkButton>
      )}
      <HeadingLevel value={1}>
        <HeadingBlock className="text-2xl font-bold tracking-tight md:text-3xl" {...heading} />
        <UnderHeading>{children}</UnderHeading>
      </HeadingLevel>
    </div>
  );
}

export function Page(props: PageProps) {
  useDocumentTitle(props.title);
  return <PageFrame {...props} />;
}

/** One of the pages under a layout's heading and sub-navigation. */
export function SubPage({ children, ...heading }: HeadingBlockProps & { children?: ReactNode }) {
  useDocumentTitle(heading.title);
  return (
    <>
      <HeadingBlock className="text-xl font-semibold" {...heading} />
      <UnderHeading>{children}</UnderHeading>
    </>
  );
}
