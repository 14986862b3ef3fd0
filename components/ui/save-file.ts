/** Long enough for any browser to have begun the download. */
const keepUrlMs = 60_000;

export function saveFile(name: string, content: Blob): void {
  // Without its own type the blob can only be saved, never shown as a page of this origin.
  const url = URL.createObjectURL(content.slice(0, content.size, "application/octet-stream"));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), keepUrlMs);
}
