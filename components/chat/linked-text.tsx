import clsx from "clsx";
import { splitLinks } from "@/client/chat/links";

export function LinkedText({ text, className }: { text: string; className?: string }) {
  return (
    <p className={clsx("user-text", className)}>
      {splitLinks(text).map((piece, index) =>
        piece.href ? (
          <a
            key={index}
            href={piece.href}
            dir="ltr"
            target="_blank"
            rel="noopener noreferrer nofollow"
            className="underline underline-offset-2"
          >
            {piece.text}
          </a>
        ) : (
          piece.text
        ),
      )}
    </p>
  );
}
