/** For a `Select`. The saved zone is among them even if this browser knows it by another name. */
export function timeZoneOptions(saved: string | null) {
  const zones = new Set(["UTC", ...Intl.supportedValuesOf("timeZone"), saved ?? "UTC"]);
  return [...zones].map((value) => ({ value, label: value.replaceAll("_", " ") }));
}
