import type { Demo } from "./members";

export async function seedBoard(_demo: Demo): Promise<void> {}
