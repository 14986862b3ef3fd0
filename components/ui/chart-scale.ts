const mostSteps = 4;

/** Round values, lowest first, that span zero and all the values. Each is a whole number of units. */
export function chartTicks(values: readonly number[], unit: number): number[] {
  const low = values.reduce((least, value) => Math.min(least, value), 0);
  const high = values.reduce((most, value) => Math.max(most, value), low === 0 ? unit : 0);
  const roughStep = Math.max((high - low) / mostSteps / unit, 1);
  const magnitude = 10 ** Math.floor(Math.log10(roughStep));
  const step = unit * magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= roughStep) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
}
