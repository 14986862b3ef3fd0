import type { Feature } from "../feature";

export const ledgerFeature: Feature = {};
