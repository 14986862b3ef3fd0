/** Details that someone has damaged stay text: that is when the log is needed most. */
export function parseDetails(details: string): unknown {
  try {
    return JSON.parse(details);
  } catch {
    return details;
  }
}
