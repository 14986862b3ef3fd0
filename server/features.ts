import { auditFeature } from "./audit/feature";
import { authFeature } from "./auth/feature";
import { boardFeature } from "./board/feature";
import { chatFeature } from "./chat/feature";
import { filesFeature } from "./files/feature";
import { importFeature } from "./import/feature";
import { ledgerFeature } from "./ledger/feature";
import { mailFeature } from "./mail/feature";
import { organisationsFeature } from "./organisations/feature";
import { profilesFeature } from "./profiles/feature";
import type { Feature } from "./feature";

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
