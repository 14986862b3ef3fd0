import admin from "./en/admin.json";
import audit from "./en/audit.json";
import auth from "./en/auth.json";
import board from "./en/board.json";
import chat from "./en/chat.json";
import common from "./en/common.json";
import files from "./en/files.json";
import help from "./en/help.json";
import imports from "./en/import.json";
import keys from "./en/keys.json";
import ledger from "./en/ledger.json";
import mail from "./en/mail.json";
import outbox from "./en/outbox.json";
import profiles from "./en/profiles.json";
import search from "./en/search.json";

/** The English catalogues by file name. They set the keys that the other languages translate. */
export const english = {
  admin,
  audit,
  auth,
  board,
  chat,
  common,
  files,
  help,
  import: imports,
  keys,
  ledger,
  mail,
  outbox,
  profiles,
  search,
};

type Intersection<Union> = (Union extends unknown ? (part: Union) => void : never) extends (whole: infer Whole) => void
  ? Whole
  : never;

export type Messages = Intersection<(typeof english)[keyof typeof english]>;

declare module "use-intl" {
  interface AppConfig {
    Messages: Messages;
  }
}
