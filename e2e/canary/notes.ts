import { nameOfField } from "../../protocol/sealed/field";
import { findNotes, noteFields } from "../../testing/notes";
import { expect } from "../fixtures";
import { visit } from "../visit";

/**
 * Writes every note of the registry on the page that its declaration names, and sees its last reader's browser show it.
 * Gives the records, since not every note is listed for search.
 */
export async function writeNotes(server, members, marker) {
  const sessions = members.map(({ session }) => session);
  const written = [];
  for (const field of noteFields()) {
    const [record] = (await findNotes(field, sessions, server.query)).toSorted(
      (a, b) => b.readers.length - a.readers.length,
    );
    expect(record, `Have a step in e2e/canary make a ${field.model} for ${field.name}`).toBeDefined();
    const pages = record.readers.map((reader) => members[sessions.indexOf(reader)].page);
    const [writer, reader] = [pages[0], pages.at(-1)];
    const noteOn = (page) => page.locator(`#${field.kind}-${field.name}`);
    const text = marker(`${field.kind}.${field.name}`);

    await visit(writer, record.href);
    await noteOn(writer)
      .getByRole("button", { name: /^(Write a|Edit) note$/ })
      .click();
    await noteOn(writer).getByRole("textbox").fill(text);
    await noteOn(writer).getByRole("button", { name: "Save note" }).click();
    await expect(noteOn(writer).getByRole("button", { name: "Edit note" })).toBeVisible();

    await reader.goto(record.href);
    await expect(noteOn(reader).getByText(text)).toBeVisible();
    const { note } = await record.readers[0].api.sealed.note.query({
      ...nameOfField(field),
      id: record.id,
    });
    written.push({ id: record.id, href: record.href, facts: record.facts, envelope: note, field });
  }
  return written;
}
