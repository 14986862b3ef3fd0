import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { brotliCompress } from "node:zlib";

const assets = ".next/static";
const cache = ".next/cache/brotli";

async function precompress(name, index) {
  const bytes = readFileSync(path.join(assets, name));
  const cached = path.join(cache, createHash("sha256").update(bytes).digest("hex"));
  if (!existsSync(cached)) {
    const draft = `${cached}.draft-${index}`;
    writeFileSync(draft, await promisify(brotliCompress)(bytes));
    renameSync(draft, cached);
  }
  copyFileSync(cached, path.join(assets, `${name}.br`));
}

/** Puts a Brotli copy beside each script and style sheet. It is slow to make, so earlier builds' copies are reused. */
export async function precompressAssets() {
  mkdirSync(cache, { recursive: true });
  const names = readdirSync(assets, { recursive: true }).filter((name) => /\.(js|css)$/.test(name));
  await Promise.all(names.map(precompress));
}
