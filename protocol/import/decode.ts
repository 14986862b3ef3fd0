/** From a file's bytes to text whose lines end in "\n". */
import { limits } from "../limits";
import type { Findings } from "./findings";

/** A ZIP (xlsx, ods, numbers), and the older Office container (xls). */
const workbookMarks = [
  [0x50, 0x4b, 0x03, 0x04],
  [0xd0, 0xcf, 0x11, 0xe0],
];
const otherFormat = /^\s*(%PDF|<[?!a-z]|\{\\rtf|[[{]\s*[{"])/i;

/** A character that a program gave up on, or UTF-8 that was once read as Windows-1252. */
const damage = /\uFFFD|Ã[\u00A1-\u00BF]|â€/;

/** Accents, and what is dropped from between them. Normalising a run of these takes the square of its length. */
const accent = String.raw`[\p{M}\p{Cf}\p{Default_Ignorable_Code_Point}\uFF9E\uFF9F´]`;
const pileOfMarks = new RegExp(`(?<!${accent})${accent}{${limits.importMarksInARow + 1}}`, "u");

/** What other code pages' letters look like in Windows-1252: controls, symbols and capitals within words. */
const unlikelyWestern =
  /[\u0080-\u009F]|\p{L}[‚ƒ„†‡ˆ‰‹‘˜›¡¢£¤¥§¨¯±³¹¾¿–—]\p{Ll}|\p{Ll}[ŠŒŽŸ‚]|\p{Ll}{3}’[ao]|[¡-ÿ]{4}|¨[¡-ÿ]/u;

const startsWith = (bytes: Uint8Array, mark: number[]) => mark.every((byte, index) => bytes[index] === byte);

/** Streaming goes round a shortcut in some versions of Node, which reads Windows-1252 as Latin-1. */
function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  return (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\r\r?\n|\r/g, "\n");
}

function utf16Of(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  // With no mark, the headings' Latin letters leave every second byte zero.
  const start = bytes.subarray(0, 200);
  const mostlyZero = (parity: number) =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4;
  if (mostlyZero(1)) return "utf-16le";
  return mostlyZero(0) ? "utf-16be" : undefined;
}

/** Damaged or not: a mark, a well-formed accent or a stored replacement character gives it away. */
function isUtf8(bytes: Uint8Array, asUtf8: string): boolean {
  if (!asUtf8.includes("\uFFFD") || startsWith(bytes, [0xef, 0xbb, 0xbf])) return true;
  return /[À-ÿ]/.test(asUtf8) || decodeAs("windows-1252", bytes).includes("ï¿½");
}

function linesWith(pattern: RegExp, text: string) {
  if (!pattern.test(text)) return [];
  return text.split("\n").flatMap((value, index) => (pattern.test(value) ? [{ line: index + 1, value }] : []));
}

/** Nothing if the file cannot be read, or not without an answer. */
export function decode(bytes: Uint8Array, findings: Findings): string | undefined {
  if (workbookMarks.some((mark) => startsWith(bytes, mark))) return findings.problem(null, "workbook");
  if (bytes.length > limits.importFileBytes) {
    return findings.problem(null, "tooLarge", { mebibytes: limits.importFileBytes / 2 ** 20 });
  }
  const utf16 = utf16Of(bytes);
  let text = decodeAs(utf16 ?? "utf-8", bytes);
  if (text.includes("\0") || otherFormat.test(text.slice(0, 200))) return findings.problem(null, "notText");

  if (!utf16 && !isUtf8(bytes, text)) {
    const [odd] = linesWith(unlikelyWestern, decodeAs("windows-1252", bytes));
    const encoding = odd
      ? findings.ask("encoding", odd.line, { value: odd.value.replace(/\p{Cc}/gu, "?") })
      : (findings.answers.encoding ?? "windows-1252");
    if (!encoding) return undefined;
    text = decodeAs(encoding, bytes);
  }
  const [piled] = linesWith(pileOfMarks, text);
  if (piled) return findings.problem(piled.line, "damagedText", { value: piled.value });
  const damaged = linesWith(damage, text).slice(0, limits.importRows);
  for (const { line, value } of damaged) findings.problem(line, "damagedText", { value });
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith("\u001A") ? text.slice(0, -1) : text;
}
