import type { Feature } from "@/server/core/context/feature";
import { documentSource, eraseFilesOf } from "./documents";
import { partRoutes } from "./parts";
import { sweepFiles } from "./sweep";

export const filesFeature: Feature = {
  routes: partRoutes,
  jobs: [sweepFiles],
  sources: [documentSource],
  eraseMember: eraseFilesOf,
};
