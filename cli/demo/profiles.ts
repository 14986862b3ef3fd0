import type { Demo } from "./members";

export async function seedProfiles(_demo: Demo): Promise<void> {}
