import type { Feature } from "../feature";

export const filesFeature: Feature = {};
