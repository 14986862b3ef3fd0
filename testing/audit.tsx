/** Audit entries as an admin reads them. */
import { renderToStaticMarkup } from "react-dom/server";
import { IntlProvider } from "use-intl";
import { expect } from "vitest";
import { EntryLink } from "@/components/audit/entry-link";
import { Sentence } from "@/components/audit/sentence";
import { languages } from "@/messages/languages";
import { loadMessages } from "@/messages/load";

const catalogues = Object.fromEntries(
  await Promise.all(languages.map(async (language) => [language, await loadMessages(language)])),
);

function fail(error) {
  throw error;
}

export const renderEntry = (entry, names, language = "en") =>
  renderToStaticMarkup(
    <IntlProvider locale={language} messages={catalogues[language]} timeZone="UTC" onError={fail}>
      <Sentence entry={entry} names={names} />
      <hr />
      <EntryLink entry={entry} />
    </IntlProvider>,
  );

export const sentenceOf = (entry, names, language = "en") =>
  renderEntry(entry, names, language)
    .replace(/<hr\/>.*|<.*?>/g, "")
    .replaceAll("\u202f", " ");

/** A whole sentence, without an id, JSON or a name from the code, and not the one for a damaged entry. */
export function expectPlainWords(sentence) {
  expect(sentence).toMatch(/^\p{Lu}.*\.$/u);
  expect(sentence).not.toMatch(/[\da-f]{8}-|&quot;|[a-z][A-Z_]|undefined|null|quiet-hours| {2}| [.,]/);
}

/** Every sentence that the list shows under this filter, newest first. */
export async function readLog({ api }, filter = {}, language = "en") {
  const sentences = [];
  let cursor = null;
  do {
    const { entries, named, nextCursor } = await api.audit.list.query({ ...filter, cursor });
    sentences.push(...entries.map((entry) => sentenceOf(entry, named, language)));
    cursor = nextCursor;
  } while (cursor);
  return sentences;
}
