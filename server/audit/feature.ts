import type { Feature } from "../feature";
import { exportRoute } from "./export";
import { pruneAuditLog } from "./retention";

export const auditFeature: Feature = { routes: [exportRoute], jobs: [pruneAuditLog] };
