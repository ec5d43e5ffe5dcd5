// Keeps each file as it passes, and offline.ts fetches the rest. The page itself is fetched anew when online.

declare const self: ServiceWorkerGlobalScope;

// These folders are named for their content.
const UNCHANGING = /\/(app|runtime)-[0-9a-f]{12}\//;

async function respond(event: FetchEvent): Promise<Response> {
  const { request } = event;
  const cache = await caches.open(self.registration.scope);
  const kept = await cache.match(request.url.replace(/(index\.html)?([?#].*)?$/, ""), { ignoreVary: true });
  if (!UNCHANGING.test(request.url)) return fetch(request).catch(() => kept ?? Response.error());
  if (kept) return kept;
  const response = await fetch(request);
  if (response.ok) event.waitUntil(cache.put(request, response.clone()));
  return response;
}

self.addEventListener("install", () => void self.skipWaiting());
self.addEventListener("activate", (event) => {
  event.waitUntil(self.clients.claim());
});
self.addEventListener("fetch", (event) => {
  event.respondWith(respond(event));
});
