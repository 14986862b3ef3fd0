import type { Feature } from "../feature";

export const authFeature: Feature = {};
