// Replaces the hashes in the names of the page's imports by numbers, since random digits do not compress.
// Trunk runs it after each release build: node scripts/number-imports.cjs [FOLDER].
//
// A number is padded to the length of its hash, so nothing in the WebAssembly moves.

const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

const HASH_LENGTH = 16;
const IMPORT = /(__wbg_\w+?_)[0-9a-f]{16}/g;

if (process.env.TRUNK_PROFILE !== "debug") {
  const folder = process.argv[2] ?? process.env.TRUNK_STAGING_DIR ?? "dist";
  /** @type {Map<string, string>} */
  const renamed = new Map();
  const rename = (/** @type {string} */ name, /** @type {string} */ stem) => {
    // Imports that differ only in their hashes get different numbers.
    const earlier = [...renamed.keys()].filter((other) => other.slice(0, -HASH_LENGTH) === stem).length;
    if (!renamed.has(name)) renamed.set(name, stem + String(earlier).padStart(HASH_LENGTH, "0"));
    return renamed.get(name) ?? name;
  };
  for (const name of readdirSync(folder).filter((name) => /^page.*\.(js|wasm)$/.test(name))) {
    const path = join(folder, name);
    writeFileSync(path, readFileSync(path, "latin1").replace(IMPORT, rename), "latin1");
  }
}
