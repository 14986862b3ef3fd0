import type { Feature } from "../feature";
import { cookieRoutes } from "./next-auth";

export const authFeature: Feature = { routes: cookieRoutes };
