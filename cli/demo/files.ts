import type { Demo } from "./members";

export async function seedFiles(_demo: Demo): Promise<void> {}
