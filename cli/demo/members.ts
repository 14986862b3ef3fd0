import type { Session } from "@/client/session";

/** The demo's members, signed in through the real client. */
export type Demo = Record<"admin" | "gardener" | "baker" | "tutor", Session>;

export const demoPassword = "quiet-hours-demo";

export const demoEmail = (name: string) => `${name.toLowerCase()}@demo.test`;

export const demoEmails = ["Admin", "Gardener", "Baker", "Tutor"].map(demoEmail);
