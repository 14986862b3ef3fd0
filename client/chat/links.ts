import { find } from "linkifyjs";

export type Piece = { text: string; href?: string };

/** Characters that reorder or hide text could make a link read as another address. */
const disguising = /[\p{Cf}]/u;

/** Every address has one of these inside a word. Most texts have none, and are spared the slow search. */
const mayHoldAddress = /\S[.:@]\S/;

/** Cuts a text into plain pieces and links. Only web and mail addresses become links. */
export function splitLinks(text: string): Piece[] {
  const pieces: Piece[] = [];
  const found = mayHoldAddress.test(text) ? find(text, { defaultProtocol: "https" }) : [];
  let done = 0;
  for (const { start, end, value, href } of found) {
    if (!/^(https?:\/\/|mailto:)/i.test(href) || disguising.test(value)) continue;
    pieces.push({ text: text.slice(done, start) }, { text: value, href });
    done = end;
  }
  return [...pieces, { text: text.slice(done) }].filter((piece) => piece.text !== "");
}
