import type { Kind } from "../sealed-field";

export const filesKinds: Kind[] = [];
