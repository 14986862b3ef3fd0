/** Whether this came from an aborted signal, or from closing the browser's own dialog. */
export const wasCancelled = (error: unknown) => error instanceof DOMException && error.name === "AbortError";
