import type { Feature } from "../feature";

export const organisationsFeature: Feature = {};
