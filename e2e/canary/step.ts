import type { BrowserMember } from "../fixtures";

/**
 * Writes each of a feature's sealed fields through the interface, and sees another reader's browser show it.
 * `marker(label)` gives a fresh text that must then be found nowhere outside those browsers.
 */
export type CanaryStep = (cast: {
  gardener: BrowserMember;
  baker: BrowserMember;
  admin: BrowserMember;
  marker(label: string): string;
}) => Promise<void>;
