/** Words between slashes: nothing that a path, a URL or XML would read as anything else. */
export const isKey = (key: string) => /^[\w-]+(\/[\w-]+)*$/.test(key);

/** A restore takes its keys from an archive, which could name any path. */
export function checkKey(key: string): string {
  if (!isKey(key)) throw new Error("A storage key may hold only letters, digits, hyphens and slashes");
  return key;
}
