// Starts the page's WebAssembly, or says that it could not.

const script = document.querySelector("script[data-wasm]");
const address = (/** @type {string} */ name) => new URL(script?.getAttribute(name) ?? "", document.baseURI).href;

try {
  const { default: start } = await import(address("data-js"));
  await start({ module_or_path: address("data-wasm") });
  // Only now, so that keeping the site does not slow its first showing.
  import("./offline.js").catch(() => {});
} catch (error) {
  const message = `Wardrop could not start (${error}). Reload the page; it needs a browser that runs WebAssembly.`;
  document.getElementById("loading")?.replaceChildren(message);
}

export {};
