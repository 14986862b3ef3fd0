import type { Feature } from "../feature";

export const sealedFeature: Feature = {};
