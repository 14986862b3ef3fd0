import { base32crockford } from "@scure/base";
import * as z from "zod";
import { randomBytes } from "../crypto/secret";
import { limits } from "../limits";
import { inGroups } from "./recovery-key";

/** 60 bits. */
const backupCodeChars = 12;

export const newBackupCodes = () =>
  Array.from({ length: limits.backupCodes }, () =>
    inGroups(base32crockford.encode(randomBytes(10)).slice(0, backupCodeChars)),
  );

export const backupCodesSchema = z
  .array(z.string().regex(/^[0-9A-Z]{4}-[0-9A-Z]{4}-[0-9A-Z]{4}$/))
  .length(limits.backupCodes);
