import { boardKinds } from "../board/kinds";
import { chatKinds } from "../chat/kinds";
import { filesKinds } from "../files/kinds";
import { ledgerKinds } from "../ledger/kinds";
import { profilesKinds } from "../profiles/kinds";
import type { Kind, SealedField } from "./field";

/** Every kind of record that has sealed fields. */
export const kinds: Kind[] = [...chatKinds, ...ledgerKinds, ...boardKinds, ...profilesKinds, ...filesKinds];

export const sealedFields = (): SealedField[] => kinds.flatMap((kind) => kind.fields);
