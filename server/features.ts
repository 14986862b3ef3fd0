import { authFeature } from "./core/auth/feature";
import type { Feature } from "./core/context/feature";
import { mailFeature } from "./core/mail/feature";
import { auditFeature } from "./features/audit/feature";
import { boardFeature } from "./features/board/feature";
import { chatFeature } from "./features/chat/feature";
import { filesFeature } from "./features/files/feature";
import { importFeature } from "./features/import/feature";
import { ledgerFeature } from "./features/ledger/feature";
import { organisationsFeature } from "./features/organisations/feature";
import { profilesFeature } from "./features/profiles/feature";

/** Erasing a member follows this order: chat has to find their attachments before files lets go of them. */
export const features: Feature[] = [
  auditFeature,
  authFeature,
  boardFeature,
  chatFeature,
  filesFeature,
  importFeature,
  ledgerFeature,
  mailFeature,
  organisationsFeature,
  profilesFeature,
];
