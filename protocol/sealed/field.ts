/** How a kind of record declares its sealed fields. Everything else derives from these declarations. */
import * as z from "zod";
import type { Right } from "../keyrings/keyring";
import { limits } from "../limits";
import type { PartyId, Subject } from "../party";

export type Facts = Record<string, string | number | boolean | null>;

type FieldDeclaration<Bound, Content> = {
  /** What is sealed, as JSON. Checked when sealing and again when opening. */
  content: z.ZodType<Content>;
  /** The most that the content's JSON may take. */
  maxBytes: number;
  circle(facts: Bound): Subject;
  /** The holder in whose name the field is written, where the facts say so. Otherwise any holder may write it. */
  writer?(facts: Bound): PartyId;
  /** What the circle's rules must allow the author. */
  right?: Right;
  /** Whether an edit may come from someone other than the first author, as for a group's name. */
  sharedEditing?: boolean;
  /** The name of the kind's field that this one is a copy of. It is shown only to those who cannot open that one. */
  standsInFor?: string;
};

export type SealedField<Bound = Facts, Content = unknown> = FieldDeclaration<Bound, Content> & {
  kind: string;
  /** The Prisma model. */
  model: string;
  /** Also the name of its `Bytes` column. */
  name: string;
  facts: z.ZodType<Bound>;
  factNames: string[];
  isNote?: true;
};

const noteSchema = z.object({ text: z.string().max(limits.noteChars) });

/** A text that its readers edit in place. It needs no procedure, no client code and no test of its own. */
export type NoteField<Bound = Facts> = SealedField<Bound, z.infer<typeof noteSchema>> & { isNote: true };

/** Lets the server's compiler see that the model has such a column. */
type StoredIn<Model, Name> = { model: Model; name: Name };

export type Kind<Bound = Facts, Model extends string = string> = {
  name: string;
  model: Model;
  fields: SealedField<Bound>[];
  /** Declares one of the kind's sealed fields. */
  field<Content, Name extends string>(
    name: Name,
    declaration: FieldDeclaration<Bound, Content>,
  ): SealedField<Bound, Content> & StoredIn<Model, Name>;
  note<Name extends string>(
    name: Name,
    declaration: Pick<FieldDeclaration<Bound, unknown>, "circle">,
  ): NoteField<Bound> & StoredIn<Model, Name>;
};

/**
 * @param name Bound into every envelope, like each field's and fact's name, so it can never change.
 * @param facts The record's plain values that its envelopes are bound to. A null fact is not bound, so a nullable one
 * can be added later.
 */
export function defineKind<Shape extends Record<string, z.ZodType<Facts[string]>>, Model extends string>(
  name: string,
  { model, facts }: { model: Model; facts: z.ZodObject<Shape> },
): Kind<z.infer<typeof facts>, Model> {
  const fields: SealedField<z.infer<typeof facts>>[] = [];
  const shared = { kind: name, model, facts, factNames: Object.keys(facts.shape).sort() };
  function add<Field extends (typeof fields)[number]>(field: Field): Field {
    fields.push(field);
    return field;
  }
  const note = {
    content: noteSchema,
    maxBytes: textBytes(limits.noteChars),
    sharedEditing: true,
    isNote: true,
  } as const;
  return {
    name,
    model,
    fields,
    field: (fieldName, declaration) => add({ ...declaration, ...shared, name: fieldName }),
    note: (fieldName, { circle }) => add({ ...note, circle, ...shared, name: fieldName }),
  };
}

/** How procedures name a field. */
export const nameOfField = ({ kind, name }: { kind: string; name: string }) => ({ kind, field: name });

/** One record of a kind. `facts` may hold more than the kind declares: a row will do. */
export type RecordRef<Bound = Facts> = { id: string; facts: Bound };

/** A `maxBytes` for text of so many UTF-16 units: JSON spells the worst of them in six bytes. */
export const textBytes = (chars: number) => chars * 6 + 256;
