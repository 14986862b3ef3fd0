import type { Kind } from "../sealed-field";

export const ledgerKinds: Kind[] = [];
