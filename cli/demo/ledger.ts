import type { Demo } from "./members";

export async function seedLedger(_demo: Demo): Promise<void> {}
