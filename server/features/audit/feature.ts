import type { Feature } from "@/server/core/context/feature";
import { exportRoute } from "./export";
import { pruneAuditLog } from "./retention";

export const auditFeature: Feature = { routes: [exportRoute], jobs: [pruneAuditLog] };
