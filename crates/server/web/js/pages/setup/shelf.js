// Keeps half-done work in the browser, files included, so that it is still there after a reload.

const [DATABASE, STORE] = ["kalor-setup", "drafts"];

/** @template Result @param {IDBRequest<Result>} request @returns {Promise<Result>} */
const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @type {Promise<IDBDatabase> | undefined} */
let opened;

/** @param {IDBTransactionMode} mode */
async function store(mode) {
  if (!opened) {
    const request = indexedDB.open(DATABASE);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    opened = answer(request);
  }
  return (await opened).transaction(STORE, mode).objectStore(STORE);
}

/** Two daemons can stand under two paths of one host. @param {string} name */
const keyOf = (name) => `${location.pathname} ${name}`;

/** @param {string} name @returns {Promise<any>} Nothing, if the browser keeps nothing. */
export const recall = (name) =>
  store("readonly")
    .then((drafts) => answer(drafts.get(keyOf(name))))
    .catch(() => undefined);

/** @param {string} name @param {unknown} value @returns {Promise<boolean>} Whether the browser took it. */
export const keep = (name, value) =>
  store("readwrite")
    .then((drafts) => answer(drafts.put(value, keyOf(name))))
    .then(
      () => true,
      () => false,
    );
