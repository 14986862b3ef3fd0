import clsx from "clsx";
import type { ReactNode } from "react";

type FileInputProps = { label: string; onFiles: (files: File[]) => void; className: string; children: ReactNode };

/** A real file input, unseen, over whatever it should look like. */
export function FileInput({ label, onFiles, className, children }: FileInputProps) {
  return (
    <span
      className={clsx(
        "relative inline-flex shrink-0 items-center justify-center gap-2 rounded-full outline-offset-2 outline-accent transition has-focus-visible:outline-2",
        className,
      )}
    >
      <span aria-hidden className="contents">
        {children}
      </span>
      <input
        type="file"
        multiple
        aria-label={label}
        title={label}
        className="absolute inset-0 size-full cursor-pointer opacity-0 file:cursor-pointer"
        onChange={({ currentTarget }) => {
          onFiles([...(currentTarget.files ?? [])]);
          // Or choosing the same file again would not count as a change.
          currentTarget.value = "";
        }}
      />
    </span>
  );
}
