import type { Progress } from "@/server/platform/db/inspection";

/** Runs long work with its progress on standard error: one line that is redrawn on a terminal, or else a line now and then. */
export async function withProgress<Result>(what: string, work: (progress: Progress) => Promise<Result>) {
  const { stderr } = process;
  const redraw = (text: string) => stderr.write(`\r\u001B[K${text}`);
  const intervalMs = stderr.isTTY ? 100 : 5000;
  let shownAt = Date.now();
  if (stderr.isTTY) redraw(`Checking ${what}…`);
  try {
    return await work((done, total) => {
      if (Date.now() - shownAt < intervalMs) return;
      shownAt = Date.now();
      (stderr.isTTY ? redraw : console.error)(`Checking ${what}: ${done} of ${total}`);
    });
  } finally {
    if (stderr.isTTY) redraw("");
  }
}
