/** How a feature tells the server where a sealed field's records are, and who may read them. */
import { type AliasableExpression, type Expression, sql } from "kysely";
import type { Bytes } from "@/protocol/bytes";
import type { Facts, NoteField, SealedField } from "@/protocol/sealed/field";
import type { Transaction } from "@/server/platform/db/client";
import type { Tables } from "@/server/platform/db/typed";

type Rows<Row> = AliasableExpression<Row>;

/** Each of the kind's facts is a column too, under its own name. */
type StoredRecord<Bound> = { id: string; envelope: Bytes | null } & Record<keyof Bound, unknown>;

export type SealedRecord<Bound = unknown> = StoredRecord<Bound> & {
  at: Date;
  /** The page that shows the record. */
  href: string;
  expiresInMs?: number | null;
  /** The attachments that the content names went with their sender's account. */
  filesRemoved?: boolean;
};

type SourceDeclaration<Bound, Column> = {
  /** The records that the member may read. The feature's own reads build on this too. */
  readable(memberId: string): Rows<SealedRecord<Bound>>;
  /** Where not every reader may seal a plain record, since whoever does could change its text: those that this one may. */
  sealable?(memberId: string): Rows<{ id: string }>;
  /** Every record, for `quiet-hours verify`. Needed only where the facts are not all columns of the kind's own model. */
  stored?: Rows<StoredRecord<Bound>>;
  /** Where those who leave a circle keep its records: the parties that read this one. */
  readers?(id: string): Rows<{ party: string }>;
  /** The model's column that holds the record id, if not `id`. */
  idColumn?: Column;
};

type NoteDeclaration<Fact> = {
  /** Runs in the transaction that writes the note, before its column changes. */
  onWrite?(tx: Transaction, id: string): Promise<unknown>;
} & (
  | {
      /** The fact that holds the id of the member with whose account the note is erased. */
      about: Fact;
      /** It is that member's personal data. A look by anyone else is audited, so their search and download leave it out. */
      personal?: boolean;
    }
  | { about: null; personal?: never }
);

/** A party or a subject has a narrower type than an id has. */
type IdFact<Bound> = { [Name in keyof Bound & string]: string extends Bound[Name] ? Name : never }[keyof Bound &
  string];

export type SealedSource = SourceDeclaration<unknown, string> & {
  field: SealedField;
  idColumn: string;
  note?: NoteDeclaration<string>;
};

type ColumnOf<Model extends keyof Tables> = keyof Tables[Model] & string;
type StoredIn<Model extends keyof Tables> = { model: Model; name: NoInfer<ColumnOf<Model>> };

export function defineSource<Bound extends Facts, Model extends keyof Tables>(
  field: SealedField<Bound> & StoredIn<Model>,
  declaration: NoInfer<SourceDeclaration<Bound, ColumnOf<Model>>>,
): SealedSource {
  return { field, idColumn: "id", ...declaration };
}

/** Whoever may read a note may edit it. So `readable` also has the records whose note is not yet written. */
export function defineNote<Bound extends Facts, Model extends keyof Tables>(
  field: NoteField<Bound> & StoredIn<Model>,
  declaration: NoInfer<SourceDeclaration<Bound, ColumnOf<Model>> & NoteDeclaration<IdFact<Bound>>>,
): SealedSource {
  return { ...defineSource<Bound, Model>(field, declaration), note: declaration };
}

/** The column `href`, from the texts and columns that make it up. */
export function hrefOf(...parts: (string | Expression<string>)[]) {
  const pieces = parts.map((part) => (typeof part === "string" ? sql.lit(part) : part));
  return sql<string>`${sql.join(pieces, sql` || `)}`.as("href");
}
