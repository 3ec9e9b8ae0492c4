// Has the service worker keep the site for offline use, and offers a new version once all of it has arrived.

const notice = document.getElementById("update");

async function keepSite() {
  const registration = await navigator.serviceWorker.register("./service-worker.js");
  let hadVersion = navigator.serviceWorker.controller !== null;
  let isAsked = false;
  const offer = () => notice?.removeAttribute("hidden");
  const offerIfWaiting = () => registration.waiting && navigator.serviceWorker.controller && offer();
  const watch = () => registration.installing?.addEventListener("statechange", offerIfWaiting);

  offerIfWaiting();
  watch();
  registration.addEventListener("updatefound", watch);
  navigator.serviceWorker.addEventListener("controllerchange", () => {
    // Another tab may have asked for the new version. This one is not reloaded under its user.
    if (isAsked) location.reload();
    else if (hadVersion) offer();
    hadVersion = true;
  });
  notice?.querySelector("button")?.addEventListener("click", () => {
    isAsked = true;
    if (registration.waiting) registration.waiting.postMessage("take over");
    else location.reload();
  });
}

// Plain HTTP and sandboxed frames have no service workers. The page works there, but not offline.
await keepSite().catch(() => {});

export {};
