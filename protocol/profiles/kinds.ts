import type { Kind } from "../sealed-field";

export const profilesKinds: Kind[] = [];
