import type { Demo } from "./members";

export async function seedChat(_demo: Demo): Promise<void> {}
