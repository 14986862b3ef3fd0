import type { Kind } from "../sealed-field";

export const chatKinds: Kind[] = [];
