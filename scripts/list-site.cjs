// Writes the files of a built site into its service worker: node scripts/list-site.cjs [FOLDER].
// Trunk runs it after each build. Run it again after changing a built file, or browsers keep the old version.

const { createHash } = require("node:crypto");
const { readdirSync, readFileSync, statSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

const folder = process.argv[2] ?? process.env.TRUNK_STAGING_DIR ?? "dist";
const WORKER = "service-worker.js";

const hash = (/** @type {string | Buffer} */ content) => createHash("sha256").update(content).digest("base64");
const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => name !== WORKER && !/^(studies\/|engine\/|\.)/.test(name) && statSync(join(folder, name)).isFile())
  .sort();
const hashes = names.map((name) => [name, `sha256-${hash(readFileSync(join(folder, name)))}`]);
const site = { version: hash(hashes.join()), files: Object.fromEntries(hashes) };

const worker = readFileSync(join(folder, WORKER), "utf8");
writeFileSync(join(folder, WORKER), worker.replace(/^const SITE = .*$/m, `const SITE = ${JSON.stringify(site)};`));
