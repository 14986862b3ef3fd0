import type { Feature } from "@/server/core/context/feature";
import { leaveAll } from "./roster";

export const organisationsFeature: Feature = {
  eraseMember: leaveAll,
};
