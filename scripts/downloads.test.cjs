// Tests of `setup` and `download-data`: node --test scripts/downloads.test.cjs
// Each test runs a copy of the scripts against a server of its own, with stand-ins for Rust and the package managers.

const assert = require("node:assert/strict");
const { execFile, execFileSync } = require("node:child_process");
const { createHash } = require("node:crypto");
const { once } = require("node:events");
const fs = require("node:fs");
const { createServer } = require("node:http");
const { tmpdir } = require("node:os");
const { delimiter, dirname, join } = require("node:path");
const { test } = require("node:test");

const TRUNK = /^trunk_version=(.*)$/m.exec(fs.readFileSync(join(__dirname, "setup"), "utf8"))?.[1];
const BINDGEN = "0.2.999";
const BINDGEN_COMPILED =
  "wasm-bindgen-cli at level 0\nwalrus at level 1\nwasmparser at level 1\nwasm-encoder at level 1\n";
const LINUX = "x86_64-unknown-linux-musl";
/** The only real programs that the scripts can see. */
const PROGRAMS = "awk bash curl cut dirname env grep gzip ln mkdir mktemp mv rm sed sort tar".split(" ");

const sha256 = (/** @type {string | Buffer} */ content) => createHash("sha256").update(content).digest("hex");
const onPath = (/** @type {string} */ name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(fs.existsSync);

/** Makes a checkout with nothing installed, on the system that `uname` is to report, and a server with no files. */
async function checkout(/** @type {import("node:test").TestContext} */ context, system = "Linux x86_64") {
  const home = fs.mkdtempSync(join(tmpdir(), "wardrop scripts "));
  const root = join(home, "checkout");
  const write = (/** @type {string} */ path, /** @type {string} */ text) => {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), text, { mode: 0o755 });
  };
  const has = (/** @type {string} */ path) => fs.existsSync(join(root, path));
  const read = (/** @type {string} */ path) => (has(path) ? fs.readFileSync(join(root, path), "utf8") : "");
  const remove = (/** @type {string} */ path) => fs.rmSync(join(root, path));
  const standIn = (/** @type {string} */ name, body = "") => write(`bin/${name}`, `#!/bin/sh\n${body}\n`);

  fs.cpSync(__dirname, join(root, "scripts"), { recursive: true });
  write("Cargo.toml", 'rust-version = "1.95"\n');
  write("Cargo.lock", `name = "wasm-bindgen"\nversion = "${BINDGEN}"\n`);
  const [kernel, processor] = system.split(" ");
  standIn("uname", `if [ "$1" = -s ]; then echo ${kernel}; else echo ${processor}; fi`);
  standIn("rustc", 'if [ "$1" = -V ]; then echo rustc 1.100.0; else echo /; fi');
  standIn(
    "cargo",
    `[ "$1" = install ] || exit 0
echo "$6 at level $CARGO_PROFILE_DEV_OPT_LEVEL" >> compiled
for flag; do echo "$flag"; done | sed -n 's/^--config=profile.dev.package.\\(.*\\).opt-level=/\\1 at level /p' >> compiled`,
  );
  for (const name of ["cc", "npm", "xcode-select"]) standIn(name);
  const hashers = kernel === "Darwin" ? ["shasum", "sha256sum"] : ["sha256sum", "shasum"];
  for (const name of [...PROGRAMS, hashers.find(onPath) ?? "shasum"]) {
    fs.symlinkSync(onPath(name) ?? assert.fail(`${name} is not installed`), join(root, "bin", name));
  }

  /** @type {Map<string, string | Buffer>} */
  const files = new Map();
  /** @type {string[]} */
  const requests = [];
  const host = { files, requests, hangsUp: false };
  const server = createServer(({ url = "", socket }, response) => {
    requests.push(url);
    if (host.hangsUp) socket.destroy();
    else response.writeHead(files.has(url) ? 200 : 404).end(files.get(url));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  context.after(() => {
    server.close();
    fs.rmSync(home, { recursive: true });
  });

  const env = {
    PATH: join(root, "bin"),
    HOME: home,
    WARDROP_TOOLS: join(root, "tools"),
    WARDROP_RELEASES_URL: address,
    WARDROP_DATA_URL: address,
  };
  /** @type {(script: string, expectedStatus?: number) => Promise<string>} Runs a script, and returns its messages. */
  const run = async (script, expectedStatus = 0) => {
    const [status, said] = await new Promise((done) =>
      execFile(join(root, "scripts", script), { env }, (error, _, said) => done([error?.code ?? 0, said])),
    );
    assert.equal(status, expectedStatus, said);
    return said;
  };

  /** Serves both tools under their publishers' names, and returns the archives' addresses. */
  const publish = (target = LINUX, trunkProgram = `echo trunk ${TRUNK}`) => {
    const pack = (/** @type {string} */ member, /** @type {string} */ program) => {
      write(`release/${member}`, `#!/bin/sh\n${program}\n`);
      return execFileSync("tar", ["-czf", "-", "-C", join(root, "release"), member]);
    };
    const name = `wasm-bindgen-${BINDGEN}-${target}`;
    const trunk = `/trunk-rs/trunk/releases/download/v${TRUNK}/trunk-${target}.tar.gz`;
    const bindgen = `/wasm-bindgen/wasm-bindgen/releases/download/${BINDGEN}/${name}.tar.gz`;
    const trunkArchive = pack("trunk", trunkProgram);
    const bindgenArchive = pack(`${name}/wasm-bindgen`, `echo 'wasm-bindgen ${BINDGEN} (0123abc)'`);
    files.set(trunk, trunkArchive).set(`${trunk}.sha256`, `${sha256(trunkArchive)}\n`);
    files.set(bindgen, bindgenArchive);
    files.set(`${bindgen}.sha256sum`, `${sha256(bindgenArchive)}  gh-release/${name}.tar.gz\n`);
    return { trunk, bindgen };
  };

  /** Lists and serves two data sets: `roads` with two files, and `trips` with one. */
  const publishData = () => {
    const roads = `set roads By A\nfrom a/b/1/x%20y\n${sha256("links")} links.csv\n${sha256("nodes")} in/nodes.csv\n`;
    const trips = `set trips By C\nfrom c/d/2\n${sha256("trips")} trips.csv\n`;
    write("scripts/published-data.txt", `# A comment.\n\n${roads}\n${trips}`);
    files.set("/a/b/1/x%20y/links.csv", "links").set("/a/b/1/x%20y/in/nodes.csv", "nodes");
    files.set("/c/d/2/trips.csv", "trips");
  };

  return { host, run, publish, publishData, standIn, write, read, has, remove };
}

for (const [system, target] of Object.entries({
  "Linux x86_64": LINUX,
  "Linux aarch64": "aarch64-unknown-linux-musl",
  "Darwin x86_64": "x86_64-apple-darwin",
  "Darwin arm64": "aarch64-apple-darwin",
})) {
  test(`set-up downloads both tools for ${system}, and only once`, async (context) => {
    const { host, run, publish, read, has } = await checkout(context, system);
    publish(target);
    await run("setup");
    assert.ok(has("tools/bin/trunk") && has("tools/bin/wasm-bindgen"));
    await run("setup");
    assert.equal(host.requests.length, 4);
    assert.equal(read("compiled"), "");
  });
}

test("set-up replaces a tool of another version", async (context) => {
  const { run, publish, write, read } = await checkout(context);
  publish();
  write("tools/bin/wasm-bindgen", "#!/bin/sh\necho wasm-bindgen 0.2.99\n");
  await run("setup");
  assert.ok(read("tools/bin/wasm-bindgen").includes(BINDGEN));
});

test("an archive that does not match its checksum ends set-up", async (context) => {
  const { host, run, publish, read, has } = await checkout(context);
  host.files.set(publish().trunk, "altered");
  assert.match(await run("setup", 1), /trunk-.*tar.gz does not match its publisher's checksum/);
  assert.ok(!has("tools/bin/trunk"));
  assert.equal(read("compiled"), "");
});

for (const [fault, checksum] of Object.entries({ missing: undefined, empty: "", "a web page": "<html>Sign in" })) {
  test(`an archive whose checksum file is ${fault} is not downloaded`, async (context) => {
    const { host, run, publish, read } = await checkout(context);
    const { trunk } = publish();
    if (checksum === undefined) host.files.delete(`${trunk}.sha256`);
    else host.files.set(`${trunk}.sha256`, checksum);
    await run("setup");
    assert.ok(!host.requests.includes(trunk));
    assert.equal(read("compiled"), "trunk at level 0\n");
  });
}

test("set-up compiles a tool whose download does not run", async (context) => {
  const { run, publish, read } = await checkout(context);
  publish(LINUX, "exit 126");
  assert.match(await run("setup"), /does not run on this system/);
  assert.equal(read("compiled"), "trunk at level 0\n");
});

test("set-up tries an unreachable host once, and then compiles", async (context) => {
  const { host, run, read } = await checkout(context);
  host.hangsUp = true;
  assert.doesNotMatch(await run("setup"), /curl/);
  assert.equal(host.requests.length, 1);
  assert.equal(read("compiled"), `trunk at level 0\n${BINDGEN_COMPILED}`);
});

test("set-up compiles on a system that the publishers do not build for", async (context) => {
  const { host, run, read } = await checkout(context, "FreeBSD amd64");
  await run("setup");
  assert.deepEqual(host.requests, []);
  assert.equal(read("compiled"), `trunk at level 0\n${BINDGEN_COMPILED}`);
});

test("Trunk comes from conda-forge before it is compiled", async (context) => {
  const { run, standIn, write, read, remove } = await checkout(context);
  standIn("micromamba", "exit 1");
  await run("setup");
  assert.match(read("compiled"), /trunk/);

  remove("compiled");
  write("package/trunk", `#!/bin/sh\necho trunk ${TRUNK}\n`);
  standIn("micromamba", 'mkdir -p "$5" && mv package "$5/bin"');
  await run("setup");
  assert.match(read("tools/bin/trunk"), /echo trunk/);
  assert.doesNotMatch(read("compiled"), /trunk/);
});

test("on macOS, set-up names the Homebrew package that is missing", async (context) => {
  const { run, remove } = await checkout(context, "Darwin arm64");
  remove("bin/npm");
  assert.match(await run("setup", 1), /brew install node$/m);
});

test("set-up refuses a Rust that is too old", async (context) => {
  const { run, standIn } = await checkout(context);
  standIn("rustc", "echo rustc 1.94.1");
  assert.match(await run("setup", 1), /needs Rust 1.95 or later/);
});

test("data is downloaded with its credits, and again only where it was altered", async (context) => {
  const { host, run, publishData, write, read } = await checkout(context);
  publishData();
  assert.match(await run("download-data"), /roads: By A\n.*trips: By C\n/);
  assert.equal(read("test-data/data/roads/in/nodes.csv"), "nodes");

  write("test-data/data/roads/links.csv", "edited");
  await run("download-data");
  assert.deepEqual(host.requests.slice(3), ["/a/b/1/x%20y/links.csv"]);
  assert.equal(read("test-data/data/roads/links.csv"), "links");
});

for (const [fault, content, message] of /** @type {const} */ ([
  ["an altered", "altered", /nodes.csv does not match its checksum/],
  ["a missing", undefined, /could not download .*nodes.csv/],
])) {
  test(`a data set with ${fault} file stays hidden from tests until a later run completes it`, async (context) => {
    const { host, run, publishData, has } = await checkout(context);
    const nodes = "/a/b/1/x%20y/in/nodes.csv";
    publishData();
    if (content === undefined) host.files.delete(nodes);
    else host.files.set(nodes, content);
    assert.match(await run("download-data", 1), message);
    assert.ok(!has("test-data/data/roads") && has("test-data/data/trips/trips.csv"));

    publishData();
    await run("download-data");
    assert.deepEqual(host.requests.slice(3), [nodes]);
    assert.ok(has("test-data/data/roads/links.csv") && has("test-data/data/roads/in/nodes.csv"));
  });
}

test("the list of published data pins every file to a commit and a checksum", () => {
  const lines = fs.readFileSync(join(__dirname, "published-data.txt"), "utf8").split("\n");
  for (const line of lines) {
    assert.match(line, /^(|#.*|set \w+ .+|from [\w.-]+\/[\w.-]+\/[0-9a-f]{40}(\/\S+)?|[0-9a-f]{64} [\w./-]+)$/);
  }
});
