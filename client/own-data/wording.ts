import type { PartyId } from "@/protocol/party";
import type { CsvWording } from "../ledger/export";
import type { Unreadable } from "../sealed/opened";

type TextName =
  | "readme"
  | "readmeName"
  | "profile"
  | "profileName"
  | "postsName"
  | "statementName"
  | "filesName"
  | "file"
  | "plain"
  | "sealedLater"
  | "unconfirmed"
  | "unreadable"
  | "locked"
  | "removedFiles"
  | "contact"
  | "withoutFiles"
  | "missing"
  | `why.${Unreadable["reason"] | "locked"}`
  | "tooLarge";

/** The archive is in the member's own language, which the screen supplies. */
export type Wording = {
  text(name: TextName, values?: Record<string, string | number>): string;
  date(iso: string): string;
  list(names: string[]): string;
  kind(kind: string): string;
  /** For the staff teams, and for someone who has gone. */
  nameless(party: PartyId): string;
  error(error: unknown): string;
  statement: CsvWording;
};
