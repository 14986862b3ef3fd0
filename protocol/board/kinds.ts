import type { Kind } from "../sealed-field";

export const boardKinds: Kind[] = [];
