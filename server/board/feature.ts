import type { Feature } from "../feature";

export const boardFeature: Feature = {};
