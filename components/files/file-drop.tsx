import clsx from "clsx";
import { type DragEvent, type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { useTranslations } from "use-intl";

type FileDropProps = { onFiles: (files: File[]) => void; className?: string; children: ReactNode };

const carriesFiles = (event: DragEvent) => event.dataTransfer.types.includes("Files");

/** Takes files that are dropped on it, or pasted anywhere on the page outside a dialog. */
export function FileDrop({ onFiles, className, children }: FileDropProps) {
  const t = useTranslations("files");
  const [over, setOver] = useState(false);

  const onPaste = useEffectEvent((event: ClipboardEvent) => {
    const { clipboardData, target } = event;
    if (!clipboardData?.files.length || (target instanceof Element && target.closest("dialog"))) return;
    // Office programs put a picture of copied text beside the text, which is what was meant.
    if (clipboardData.types.includes("text/html") && clipboardData.types.includes("text/plain")) return;
    event.preventDefault();
    onFiles([...clipboardData.files]);
  });
  useEffect(() => {
    const listener = (event: ClipboardEvent) => onPaste(event);
    document.addEventListener("paste", listener);
    return () => document.removeEventListener("paste", listener);
  }, []);

  return (
    <div
      className={clsx("relative", className)}
      onDragOver={(event) => {
        if (!carriesFiles(event)) return;
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={({ currentTarget, relatedTarget }) => {
        if (!(relatedTarget instanceof Node && currentTarget.contains(relatedTarget))) setOver(false);
      }}
      onDrop={(event) => {
        if (!carriesFiles(event)) return;
        event.preventDefault();
        setOver(false);
        onFiles([...event.dataTransfer.files]);
      }}
    >
      {children}
      {over && (
        <div className="pointer-events-none absolute inset-2 z-20 flex items-center justify-center rounded-card border-2 border-dashed border-accent bg-accent-soft/90 text-lg font-semibold text-accent">
          {t("dropHere")}
        </div>
      )}
    </div>
  );
}
