import { expect } from "vitest";
import { loadNote } from "@/client/sealed/note";
import type { Session } from "@/client/session";
import { partiesIn } from "@/protocol/party";
import { nameOfField, type NoteField } from "@/protocol/sealed/field";
import { heldSubjects, partiesOf } from "@/server/core/keyrings/parties";
import { rowsOf } from "@/server/platform/db/typed";
import { findNotes } from "./notes";
import type { TestServer } from "./server";

/** The server's `readable` and the field's `circle` are written apart. This holds the one to the other, for each record. */
export async function checkNoteAccess(server: TestServer, members: Session[], field: NoteField) {
  async function holds({ member }, circle) {
    const [parties, subjects] = [
      await partiesOf(server.db, member.id),
      await rowsOf(server.db, heldSubjects(member.id)),
    ];
    return (
      partiesIn(circle).some((party) => parties.includes(party)) ||
      subjects.some(({ liveSubject }) => liveSubject === circle)
    );
  }
  const namesOf = (sessions) => sessions.map(({ member }) => member.name);
  const records = await findNotes(field, members, (sql) => server.db.$queryRawUnsafe(sql));
  expect(records.length, `Have an access case make a ${field.model} for ${field.name}`).toBeGreaterThan(0);

  let refusals = 0;
  for (const { id, facts, readers } of records) {
    const entitled = [];
    for (const member of members) if (await holds(member, field.circle(facts))) entitled.push(member);
    expect(namesOf(readers), `who is served ${field.kind}.${field.name}`).toEqual(namesOf(entitled));

    for (const writer of readers) await (await loadNote(writer, field, { id, facts })).save(writer.member.name);
    const text = readers.at(-1).member.name;
    for (const reader of readers)
      expect((await loadNote(reader, field, { id, facts })).opened.content).toEqual({ text });

    // A repeat of what is stored would pass every other check.
    const name = { ...nameOfField(field), id };
    const { note } = await readers[0].api.sealed.note.query(name);
    for (const { api } of members.filter((member) => !readers.includes(member))) {
      await expect(api.sealed.saveNote.mutate({ ...name, note })).rejects.toMatchObject({ code: "not_found" });
      expect(JSON.stringify(await api.sealed.list.query(nameOfField(field)))).not.toContain(note);
      refusals++;
    }
  }
  expect(refusals, "Nobody was outside the note's circle").toBeGreaterThan(0);
}
