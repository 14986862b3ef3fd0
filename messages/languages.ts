export const languages = ["en", "nl", "es"] as const;
export type Language = (typeof languages)[number];

/** Each in its own language, so that it can be found from any other. */
export const languageNames: Record<Language, string> = { en: "English", nl: "Nederlands", es: "Español" };

/** Holds the language chosen in the settings. Without it the browser's preference counts. */
export const languageCookie = "language";

export const languageChosenIn = (cookies = "") =>
  languages.find((language) => cookies.split("; ").includes(`${languageCookie}=${language}`));

const findLanguage = (locale?: string | null) => languages.find((language) => language === locale?.split("-")[0]);

/** The language for a locale such as `nl-BE`: English when there is no translation. */
export function languageOf(locale: string | null | undefined): Language {
  return findLanguage(locale) ?? "en";
}

function canonical(tag: string): string[] {
  try {
    return Intl.getCanonicalLocales(tag);
  } catch {
    return [];
  }
}

/** The locale for a request. It keeps the browser's region where it can, so that `en-GB` gets day before month. */
export function negotiateLocale(acceptLanguage: string | null, chosen?: string): string {
  const accepted = (acceptLanguage ?? "")
    .split(",")
    .map((entry) => entry.split(";q="))
    .map(([tag = "", weight = "1"]) => ({ tag: tag.trim(), weight: Number(weight) }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .flatMap(({ tag }) => canonical(tag));
  const language = findLanguage(chosen) ?? languageOf(accepted.find(findLanguage));
  return accepted.find((locale) => findLanguage(locale) === language) ?? language;
}
