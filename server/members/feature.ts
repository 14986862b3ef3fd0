import type { Feature } from "../feature";

export const membersFeature: Feature = {};
