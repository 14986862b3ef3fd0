/** Finds the notes of any field from its declaration alone, for the access test and the canary. */
import type { Session } from "../client/session";
import { isAppError } from "../protocol/errors";
import { idSchema } from "../protocol/party";
import { nameOfField, type SealedField } from "../protocol/sealed/field";
import { sealedFields } from "../protocol/sealed/registry";

type Query = (sql: string) => Promise<{ row: object }[]>;

export const noteFields = () => sealedFields().filter(({ isNote }) => isNote);

/** Each record that any of these members is served, with those who are. */
export async function findNotes(field: SealedField, members: Session[], query: Query) {
  // A member's id is tried too, since a row such as their profile is made only when first written.
  const rows = await query(`SELECT to_jsonb(stored) AS row FROM "${field.model}" stored`);
  const values = rows.flatMap(({ row }) => Object.values(row)).filter((value) => idSchema.safeParse(value).success);
  const found = [];
  for (const id of new Set([...members.map(({ member }) => member.id), ...values])) {
    const ask = ({ api }: Session) =>
      api.sealed.note.query({ ...nameOfField(field), id }).catch((error) => {
        if (!isAppError(error, "not_found")) throw error;
      });
    const answers = await Promise.all(members.map(ask));
    const answer = answers.find(Boolean);
    if (answer) found.push({ id, ...answer, readers: members.filter((_, index) => answers[index]) });
  }
  return found;
}
