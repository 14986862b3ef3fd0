import type { SealedField } from "@/protocol/sealed/field";
import type { Prisma } from "@/server/platform/db/generated/client";

/** Where one sealed field's records are. Search, the member's download and sealing plain records all read through this. */
export type SealedSource = {
  field: SealedField;
  /**
   * A SELECT of the records that the member may read, with the columns `id` (uuid), `at` (timestamptz), `href` (the page
   * that shows the record), `envelope`, and one for each of the kind's facts. It may add `expiresInMs`, and
   * `filesRemoved` where the attachments that the content names went with their sender's account.
   */
  readable(memberId: string): Prisma.Sql;
  /**
   * A SELECT of every record, for `quiet-hours verify`, with the columns `id`, `envelope` and each fact. Needed only where
   * the facts are not all columns of the kind's own table.
   */
  stored?: Prisma.Sql;
  /** A condition on `readable`'s columns, where not every reader may seal a plain record: whoever does could change its text. */
  sealableBy?(memberId: string): Prisma.Sql;
  /** Where those who leave a circle keep its records: a SELECT of each `party` that reads this one. */
  readers?(id: string): Prisma.Sql;
  /** The model's column that holds the record id, if not `id`. */
  idColumn?: string;
};
