import { test } from "vitest";
import { simulate } from "./simulate";

test("after 60 steps from seed 2, exactly the entitled open each field", () => simulate(60, 2));
