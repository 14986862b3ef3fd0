/** The notices about keys that the member has put off on this device. Putting one off accepts nothing. */
import * as z from "zod";
import { HOUR_MS } from "@/protocol/durations";
import { limits } from "@/protocol/limits";
import { perSession } from "../session";
import { watched } from "../watched";

const STORE_KEY = "keys/put-off/v1";

/** By notice: when it comes back, or null for never. */
const returnsSchema = z.record(z.string(), z.number().nullable());
type Returns = z.infer<typeof returnsSchema>;

export const putOffOf = perSession(({ store }) => {
  /** `notices` is null until the device has been asked, so that none flashes up. */
  const state = watched<{ notices: string[] | null }>({ notices: null });

  async function read(): Promise<Returns> {
    const stored = returnsSchema.safeParse(await store.get(STORE_KEY)).data ?? {};
    return Object.fromEntries(Object.entries(stored).filter(([, atMs]) => (atMs ?? Infinity) > Date.now()));
  }
  const loaded = read().then((returns) => state.set({ notices: Object.keys(returns) }));

  return {
    get: state.get,
    subscribe: state.subscribe,
    async add(notices: string[], { forGood = false } = {}): Promise<void> {
      await loaded;
      const atMs = forGood ? null : Date.now() + limits.keyNoticePutOffHours * HOUR_MS;
      const returns = { ...(await read()), ...Object.fromEntries(notices.map((notice) => [notice, atMs])) };
      // A device that cannot store this still hides them until the page is loaded again.
      await store.set(STORE_KEY, returns).catch(() => undefined);
      state.set({ notices: [...(state.get().notices ?? []), ...notices] });
    },
  };
});
