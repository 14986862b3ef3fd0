import type { Feature } from "../feature";

export const chatFeature: Feature = {};
