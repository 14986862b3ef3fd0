/** docs/security.md has the command for a long run. */
import { test } from "vitest";
import { simulate } from "./simulate";

const stepCount = Number(process.env.SIMULATION_STEPS ?? 200);
const seed = Number(process.env.SIMULATION_SEED ?? 1);

test(
  `after ${stepCount} steps from seed ${seed}, exactly the entitled open each field`,
  { timeout: stepCount * 10_000 },
  () => simulate(stepCount, seed),
);
