import { measureCrypto } from "./crypto/suite";
import { measurePictures } from "./files/pictures";
import { measureFiles } from "./files/suite";
import { measureFloods } from "./floods";
import { measureImport } from "./import/suite";
import { measurePages } from "./pages/suite";
import { measureScale } from "./scale/suite";
import { measureSearch } from "./search/suite";
import { measureSends } from "./sends/suite";
import { measureStreams } from "./streams";

/** Each starts a server of its own, and gives its figures under names that no other uses. */
export const suites = new Map<string, () => Promise<object>>([
  ["crypto", measureCrypto],
  ["search", measureSearch],
  ["files", measureFiles],
  ["pictures", measurePictures],
  ["pages", measurePages],
  ["sends", measureSends],
  ["streams", measureStreams],
  ["scale", measureScale],
  ["import", measureImport],
  ["floods", measureFloods],
]);
