import type { Feature } from "../feature";
import { leaveAll } from "./roster";

export const organisationsFeature: Feature = {
  eraseMember: leaveAll,
};
