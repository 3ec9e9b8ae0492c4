// Starts a worker's WebAssembly. The build id in the query keeps a cached worker of another build away.

async function start() {
  const program = new URLSearchParams(location.search).get("program") === "file_worker" ? "file_worker" : "worker";
  const query = location.search.replace("&early", "");
  importScripts(`./${program}.js${query}`);
  // @ts-expect-error: that script defines it.
  await wasm_bindgen({ module_or_path: `./${program}_bg.wasm${query}` });
}

// The worker holds a lock for as long as it lives. The page waits for that lock, and so hears of a silent death.
// The lock has the name of the worker, since WebKit drops the fragment of an address that a service worker answers.
new Promise((held) => {
  const hold = () => new Promise(() => held(true));
  (navigator.locks?.request(self.name, hold) ?? Promise.reject()).catch(held);
})
  .then(start)
  .catch(reportError);
