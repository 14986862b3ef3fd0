import type { Feature } from "../feature";
import { leaveAll } from "./roster";

export const organisationsFeature: Feature = {
  eraseMember: (tx, ctx, memberId) => leaveAll(tx, ctx.viewer?.memberId, memberId),
};
