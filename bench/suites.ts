import { measureCrypto } from "./crypto/suite";
import { measureFiles } from "./files/suite";
import { measureSearch } from "./search/suite";

/** Each starts a server of its own, and gives its figures under names that no other uses. */
export const suites = new Map<string, () => Promise<object>>([
  ["crypto", measureCrypto],
  ["search", measureSearch],
  ["files", measureFiles],
]);
