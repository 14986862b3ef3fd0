/** A queue of records that the device keeps, encrypted, and that all of a member's tabs see alike. */
import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { watched } from "../watched";
import type { EncryptedStore } from "./store";

type Shelved = { id: string; queuedAtMs: number };
type Place = { store: EncryptedStore; member: { id: string } };

const tabNewsSchema = z.object({ id: idSchema, waiting: z.boolean() });

/** Runs `work` in one tab at a time. A tab that closes gives up its turn. */
export async function inOneTab<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  return typeof navigator !== "undefined" && "locks" in navigator ? await navigator.locks.request(name, work) : work();
}

export function createShelf<Item extends Shelved>({ store, member }: Place, name: string, schema: z.ZodType<Item>) {
  const prefix = `${name}/`;
  const state = watched<Item[]>([]);
  let tabs: BroadcastChannel | null = null;

  const find = (id: string) => state.get().find((item) => item.id === id);
  const without = (id: string) => state.get().filter((item) => item.id !== id);
  const hide = (id: string) => state.set(without(id));
  const show = (item: Item) =>
    state.set([...without(item.id), item].sort((a, b) => a.queuedAtMs - b.queuedAtMs || a.id.localeCompare(b.id)));

  /** Takes up what another tab may have written, and says whether the record is stored. */
  async function reread(id: string): Promise<boolean> {
    const before = find(id);
    const stored = schema.safeParse(await store.get(prefix + id)).data;
    // What this tab has done in the meantime is newer.
    if (stored && find(id) === before) show(stored);
    return stored !== undefined;
  }

  async function write(item: Item) {
    await store.set(prefix + item.id, item);
    tabs?.postMessage({ id: item.id, waiting: true });
  }

  return {
    /** Oldest first. */
    get: state.get,
    subscribe: state.subscribe,
    find,
    reread,
    /** `show` and `hide` change only what this tab has in memory. */
    show,
    hide,
    /** A place at the end. It starts from the clock but never goes back. */
    nextTimeMs: () => Math.max(Date.now(), (state.get().at(-1)?.queuedAtMs ?? 0) + 1),
    add(item: Item): Promise<void> {
      show(item);
      return write(item);
    },
    /** Shows a change only once a reload would show it too. Does nothing to a record that has gone. */
    async change(id: string, changed: (item: Item) => Item): Promise<void> {
      const before = find(id);
      if (!before) return;
      const item = changed(before);
      await write(item);
      if (find(id)) show(item);
    },
    async remove(id: string): Promise<void> {
      hide(id);
      await store.delete(prefix + id);
      tabs?.postMessage({ id, waiting: false });
    },

    /** Reads what earlier visits left, and follows the other tabs until `close`. */
    async open(onNews: (id: string) => void): Promise<void> {
      tabs ??= typeof document === "undefined" ? null : new BroadcastChannel(`${name}:${member.id}`);
      tabs?.addEventListener("message", ({ data }) => {
        const { id, waiting } = tabNewsSchema.parse(data);
        if (!waiting) hide(id);
        void reread(id).then(() => onNews(id));
      });
      await Promise.all((await store.keys(prefix)).map((key) => reread(key.slice(prefix.length))));
    },
    close() {
      tabs?.close();
      tabs = null;
    },
  };
}
