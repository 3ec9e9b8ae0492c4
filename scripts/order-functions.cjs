// Puts the page's similar functions side by side, so that it is about 4 % smaller once a host has gzipped it.
// Trunk runs it after each release build: node scripts/order-functions.cjs [FOLDER].
//
// The order is greedy. The next function is the one that shares most of its byte strings with those just before it,
// which is what gzip can refer back to. Rare strings count most. Each function is named by its rank, and wasm-opt then sorts them by name.

const { execFileSync } = require("node:child_process");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

const [IMPORT_SECTION, CODE_SECTION] = [2, 10];
/** The length of the strings that are compared, and how many bytes back a match counts. */
const [STRING, WINDOW] = [6, 28_000];
/** A string that more functions than this have says nothing about which are similar. */
const COMMON = 600;
/** It is added to a function's size, so that tiny ones do not always win. */
const HANDICAP = 300;

/** Reads an unsigned LEB128 number, and returns it with the position after it. */
function readNumber(/** @type {Buffer} */ bytes, /** @type {number} */ start) {
  let [value, at] = [0, start];
  for (let shift = 0, more = true; more; shift += 7, at++) {
    value |= (bytes.readUInt8(at) & 127) << shift;
    more = bytes.readUInt8(at) > 127;
  }
  return /** @type {const} */ ([value, at]);
}

/** @returns {number[]} */
const number = (/** @type {number} */ value) => (value < 128 ? [value] : [(value & 127) | 128, ...number(value >> 7)]);
const sized = (/** @type {number[]} */ bytes) => number(bytes.length).concat(bytes);

/** The content of the section with this id. */
function section(/** @type {Buffer} */ wasm, /** @type {number} */ id) {
  for (let at = 8; ; ) {
    const [size, start] = readNumber(wasm, at + 1);
    if (wasm[at] === id) return wasm.subarray(start, start + size);
    at = start + size;
  }
}

function functionBodies(/** @type {Buffer} */ wasm) {
  const [code, bodies] = [section(wasm, CODE_SECTION), /** @type {string[]} */ ([])];
  for (let at = readNumber(code, 0)[1]; at < code.length; ) {
    const [size, start] = readNumber(code, at);
    bodies.push(code.toString("latin1", start, start + size));
    at = start + size;
  }
  return bodies;
}

/** The rank of each body in the new order. */
function ranks(/** @type {string[]} */ bodies) {
  /** @type {Map<string, { owners: number[], inWindow: number }>} */
  const strings = new Map();
  const stringsOf = bodies.map((body, index) =>
    [...new Set(Array.from({ length: body.length - STRING + 1 }, (_, at) => body.slice(at, at + STRING)))].map(
      (text) => {
        const string = strings.get(text) ?? { owners: [], inWindow: 0 };
        strings.set(text, string);
        string.owners.push(index);
        return string;
      },
    ),
  );
  const [rank, matches] = [new Int32Array(bodies.length).fill(-1), new Float64Array(bodies.length)];
  const sizes = Float64Array.from(bodies, (body) => body.length);
  const count = (/** @type {number} */ index, /** @type {1 | -1} */ change) => {
    for (const string of stringsOf[index] ?? []) {
      string.inWindow += change;
      if (string.owners.length > COMMON || string.inWindow !== Math.max(change, 0)) continue;
      for (const owner of string.owners)
        matches[owner] = (matches[owner] ?? 0) + change / Math.sqrt(string.owners.length);
    }
    return change * (sizes[index] ?? 0);
  };
  const recent = [];
  for (let next = 0, bytes = 0; next < bodies.length; next++) {
    let [best, bestShare] = [0, -1];
    for (let index = 0; index < bodies.length; index++) {
      const share = rank[index] === -1 ? (matches[index] ?? 0) / ((sizes[index] ?? 0) + HANDICAP) : -1;
      if (share > bestShare) [best, bestShare] = [index, share];
    }
    rank[best] = next;
    recent.push(best);
    bytes += count(best, 1);
    while (bytes > WINDOW && recent.length > 1) bytes += count(recent.shift() ?? 0, -1);
  }
  return [...rank];
}

if (process.env.TRUNK_PROFILE !== "debug") {
  const folder = process.argv[2] ?? process.env.TRUNK_STAGING_DIR ?? "dist";
  const path = join(folder, readdirSync(folder).find((name) => /^page.*\.wasm$/.test(name)) ?? "page_bg.wasm");
  const wasm = readFileSync(path);
  // The page imports only functions, and their indices come before its own.
  const [imported] = readNumber(section(wasm, IMPORT_SECTION), 0);
  const names = ranks(functionBodies(wasm)).map((rank, index) =>
    number(imported + index).concat(sized([...Buffer.from(`f${String(rank).padStart(6, "0")}`)])),
  );
  const content = [...sized([...Buffer.from("name")]), 1].concat(sized(number(names.length).concat(names.flat())));
  writeFileSync(path, Buffer.concat([wasm, Buffer.from([0].concat(sized(content)))]));
  execFileSync("wasm-opt", ["--reorder-functions-by-name", "--strip-producers", path, "-o", path]);
}
