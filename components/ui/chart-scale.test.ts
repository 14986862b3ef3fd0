import { expect, test } from "vitest";
import { chartTicks } from "./chart-scale";

test.each([
  [[], 1, [0, 1]],
  [[0, 0], 60, [0, 60]],
  [[3, 17], 1, [0, 5, 10, 15, 20]],
  [[-90, 200], 60, [-120, 0, 120, 240]],
  [[-30], 60, [-60, 0]],
])("the axis for %j in units of %i spans them and zero", (values, unit, ticks) => {
  expect(chartTicks(values, unit)).toEqual(ticks);
});
