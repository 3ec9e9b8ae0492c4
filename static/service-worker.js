// Serves one whole version of the site from a cache. `scripts/list-site.cjs` puts that version's files in the list below.

/** @type {{ version: string, files: Record<string, string> }} Each file's name and its integrity hash. */
const SITE = { version: "", files: {} };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
// Other copies of Wardrop on the same origin have caches of their own.
const SITES = `wardrop site ${scope} `;
const STUDIES = `wardrop studies ${scope}`;

// A file that is missing or is of another version fails the installation, and the version in use stays.
async function install() {
  const requests = Object.entries(SITE.files).map(
    ([name, integrity]) => new Request(name, { integrity, cache: "no-cache" }),
  );
  await (await caches.open(SITES + SITE.version)).addAll(requests);
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(SITES) && name !== SITES + SITE.version);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function fromSite(/** @type {string} */ name, /** @type {Request} */ request) {
  const kept = await caches.match(name, { cacheName: SITES + SITE.version, ignoreVary: true });
  // A new response has no address of its own, so a worker keeps the query that it was started with.
  return kept ? new Response(kept.body, kept) : fetch(request);
}

// A host's studies change without a new version, so the cache only stands in for the network.
async function fromStudies(/** @type {Request} */ request) {
  const cache = await caches.open(STUDIES);
  try {
    const response = await fetch(request);
    if (response.ok) cache.put(request, response.clone()).catch(() => {});
    return response;
  } catch {
    return (await cache.match(request)) ?? Response.error();
  }
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const name = request.url.slice(scope.length).replace(/[?#].*/, "") || "index.html";
  if (Object.hasOwn(SITE.files, name)) event.respondWith(fromSite(name, request));
  else if (name.startsWith("studies/")) event.respondWith(fromStudies(request));
});
