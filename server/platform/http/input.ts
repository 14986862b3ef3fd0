/** What is asked of all input, before any schema sees it. */
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";

/** The index of the quote that closes the string whose opening quote is at `start`. */
function endOfString(json: string, start: number): number {
  for (let end = json.indexOf('"', start + 1); end !== -1; end = json.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (json[end - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return json.length;
}

/**
 * Counts in the text, because parsing and checking millions of tiny values would hold up the process for seconds.
 * @param outerLevels How many levels a batch wraps around each input.
 * @throws AppError `too_large`
 */
export function refuseSprawlingJson(json: string, outerLevels: number): void {
  let depth = -outerLevels;
  let values = 0;
  for (let index = 0; index < json.length; index++) {
    const char = json[index];
    if (char === '"') index = endOfString(json, index);
    else if (char === "}" || char === "]") depth--;
    else if (char === "{" || char === "[" || char === ",") {
      if (char !== "," && ++depth > limits.jsonDepth) throw new AppError("too_large", { limitDepth: limits.jsonDepth });
      if (++values > limits.jsonValues) throw new AppError("too_large", { limitValues: limits.jsonValues });
    }
  }
}

function pathToNul(value: unknown): string[] | undefined {
  if (typeof value === "string") return value.includes("\0") ? [] : undefined;
  if (typeof value !== "object" || value === null) return undefined;
  for (const [name, inner] of Object.entries(value)) {
    if (name.includes("\0")) return [];
    const path = pathToNul(inner);
    if (path) return [name, ...path];
  }
  return undefined;
}

/**
 * PostgreSQL's text cannot hold a NUL, but a value that is encrypted first would carry one past it.
 * @throws AppError `invalid_input`, naming the field
 */
export function refuseNul(input: unknown): void {
  const path = pathToNul(input);
  if (path) throw new AppError("invalid_input", {}, { [path.join(".")]: "Contains a NUL character" });
}
