import type { Feature } from "../feature";

export const profilesFeature: Feature = {};
