import { limits } from "@/protocol/limits";

const LONGEST_EXTENSION_CHARS = 12;

/** A name's stem and its extension, dot included. */
export function splitExtension(name: string): [string, string] {
  const dot = name.lastIndexOf(".");
  return dot > 0 && name.length - dot <= LONGEST_EXTENSION_CHARS ? [name.slice(0, dot), name.slice(dot)] : [name, ""];
}

/** Shortens the stem, never the extension, and never through the middle of a character. */
export function fitName(name: string, mostChars: number = limits.fileNameChars): string {
  if (name.length <= mostChars) return name || "file";
  const [stem, extension] = splitExtension(name);
  return stem.slice(0, mostChars - extension.length).replace(/[\ud800-\udbff]$/, "") + extension;
}

/** Without control characters, and without the direction marks that can make "gpj.exe" read as "exe.jpg". */
export const visibleName = (name: string) => name.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "_");
