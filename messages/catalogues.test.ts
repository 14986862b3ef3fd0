import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, TYPE, type MessageFormatElement } from "@formatjs/icu-messageformat-parser";
import { createTranslator } from "use-intl/core";
import formatCompiled from "use-intl/format-message/format-only";
import { describe, expect, test } from "vitest";
import { errorStatuses } from "@/protocol/errors";
import { compiledMessages } from "./compiled";
import { english } from "./english";
import { languages, type Language } from "./languages";
import { loadMessages } from "./load";

type Group = { [key: string]: string | Group };

function flatten(group: Group, prefix = ""): [key: string, message: string][] {
  return Object.entries(group).flatMap(([key, value]) =>
    typeof value === "string" ? [[prefix + key, value]] : flatten(value, `${prefix}${key}.`),
  );
}

const filesOf = (language: Language) => readdirSync(join(import.meta.dirname, language)).sort();

/** From the files, since loading fills a translation's gaps with English. Each is named like `chat.json chat.title`. */
function messagesOf(language: Language): Map<string, string> {
  const read = (file: string) => JSON.parse(readFileSync(join(import.meta.dirname, language, file), "utf8"));
  return new Map(filesOf(language).flatMap((file) => flatten(read(file), `${file} `)));
}

/** A plural's branches are the language's own affair, but a select's are values that the code passes. */
function placeholdersIn(element: MessageFormatElement): string[] {
  if (element.type === TYPE.literal || element.type === TYPE.pound) return [];
  if (element.type === TYPE.tag) return [`<${element.value}>`, ...element.children.flatMap(placeholdersIn)];
  const options = "options" in element ? element.options : {};
  const choices = element.type === TYPE.select ? Object.keys(options).sort() : [];
  return [
    `{${[element.value, TYPE[element.type], ...choices].join(", ")}}`,
    ...Object.values(options).flatMap(({ value }) => value.flatMap(placeholdersIn)),
  ];
}

function placeholdersOf(key: string, message: string): string[] {
  try {
    return [...new Set(parse(message).flatMap(placeholdersIn))].sort();
  } catch (cause) {
    throw new Error(`${key} does not parse`, { cause });
  }
}

/** The nth sample of a value for each placeholder: every branch of a select, and every form of a plural, has its turn. */
function sampleValues(placeholders: string[], nth: number) {
  const entries = placeholders.map((placeholder) => {
    const [name, type, ...choices] = placeholder.slice(1, -1).split(", ");
    if (!type) return [name, (chunks) => `[${chunks}]`];
    if (type === "select") return [name, choices[nth % choices.length]];
    return [name, [0, 1, 2, 1_000_000][nth % 4]];
  });
  return Object.fromEntries(entries);
}

const source = messagesOf("en");

test("no English key is in two catalogues, where one would hide the other", () => {
  const keys = [...source.keys()].map((name) => name.split(" ")[1]);
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
});

test("every error code has a sentence", async () => {
  const { errors } = await loadMessages("en");
  expect(Object.keys(errorStatuses).filter((code) => !errors[code])).toEqual([]);
});

describe.each(languages)("%s", (language) => {
  const messages = messagesOf(language);

  test("has the catalogues that are loaded, and no others", () => {
    const loaded = Object.keys(english).map((name) => `${name}.json`);
    expect(filesOf(language)).toEqual(loaded.sort());
  });

  test("has no missing, blank or extra string", () => {
    const missing = [...source.keys()].filter((key) => !messages.get(key)?.trim());
    const extra = [...messages.keys()].filter((key) => !source.has(key));
    expect({ missing, extra }).toEqual({ missing: [], extra: [] });
  });

  test("every message parses, with the arguments and tags of the English", () => {
    for (const [key, message] of messages) {
      expect.soft(placeholdersOf(key, message), key).toEqual(placeholdersOf(key, source.get(key) ?? message));
    }
  });

  test("every message reads the same compiled, as pages have it", async () => {
    const t = createTranslator({ locale: language, messages: await loadMessages(language) });
    const compiled = await compiledMessages(language);
    const formatters = {
      getNumberFormat: (...args) => new Intl.NumberFormat(...args),
      getPluralRules: (...args) => new Intl.PluralRules(...args),
    };
    for (const [name, message] of messages) {
      const [, key] = name.split(" ");
      const nodes = key.split(".").reduce((group, part) => group[part], compiled);
      const placeholders = placeholdersOf(key, message);
      for (let nth = 0; nth < 12; nth++) {
        const values = sampleValues(placeholders, nth);
        expect(formatCompiled(key, nodes, values, { locale: language, formatters }), key).toBe(t.markup(key, values));
      }
    }
  });
});
