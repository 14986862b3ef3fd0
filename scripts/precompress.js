import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { brotliCompressSync } from "node:zlib";

const assets = ".next/static";
const cache = ".next/cache/brotli";

/** Puts a Brotli copy beside each script and style sheet. It is slow to make, so earlier builds' copies are reused. */
export function precompressAssets() {
  mkdirSync(cache, { recursive: true });
  for (const name of readdirSync(assets, { recursive: true }).filter((name) => /\.(js|css)$/.test(name))) {
    const bytes = readFileSync(path.join(assets, name));
    const cached = path.join(cache, createHash("sha256").update(bytes).digest("hex"));
    if (!existsSync(cached)) {
      writeFileSync(`${cached}.draft`, brotliCompressSync(bytes));
      renameSync(`${cached}.draft`, cached);
    }
    copyFileSync(cached, path.join(assets, `${name}.br`));
  }
}
