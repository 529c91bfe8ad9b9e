/** Text by name, kept across restarts. */
export interface OutboxStorage {
  keys(): Promise<readonly string[]>;
  get(name: string): Promise<string | null>;
  set(name: string, text: string): Promise<void>;
  remove(name: string): Promise<void>;
  /** Reports changes made elsewhere, such as in another tab, until the result is called. */
  onChange?(listener: () => void): () => void;
}

interface WebStorage {
  readonly length: number;
  key(index: number): string | null;
  getItem(name: string): string | null;
  setItem(name: string, text: string): void;
  removeItem(name: string): void;
}

interface AsyncStorage {
  getAllKeys(): Promise<readonly string[]>;
  getItem(name: string): Promise<string | null>;
  setItem(name: string, text: string): Promise<void>;
  removeItem(name: string): Promise<void>;
}

/** Listens to a browser's window, and to nothing elsewhere. */
export function onWindowEvent(type: string, listener: () => void): () => void {
  globalThis.addEventListener?.(type, listener);
  return () => globalThis.removeEventListener?.(type, listener);
}

export function localStorageAdapter(storage: WebStorage = localStorage): OutboxStorage {
  return {
    keys: async () =>
      Array.from({ length: storage.length }, (_, index) => storage.key(index) ?? ''),
    get: async (name) => storage.getItem(name),
    set: async (name, text) => storage.setItem(name, text),
    remove: async (name) => storage.removeItem(name),
    onChange: (listener) => onWindowEvent('storage', listener),
  };
}

/** Takes the default export of `@react-native-async-storage/async-storage`. */
export function asyncStorageAdapter(storage: AsyncStorage): OutboxStorage {
  return {
    keys: () => storage.getAllKeys(),
    get: (name) => storage.getItem(name),
    set: (name, text) => storage.setItem(name, text),
    remove: (name) => storage.removeItem(name),
  };
}
