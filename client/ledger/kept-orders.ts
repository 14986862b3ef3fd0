/** Orders that the device keeps, encrypted, from when they are sent until their outcome is known. */
import * as z from "zod";
import { isAppError } from "@/protocol/errors";
import { isUnderPresentKeys, keysMark } from "../device/keys-mark";
import type { Session } from "../session";
import { isSameOrder, isStoredAs, type Order, type OrderLine, orderSchema } from "./order";
import { readPayment } from "./payments";

const storePrefix = "payment-order:";
const storedSchema = z.object({ version: z.literal(1), order: orderSchema, keys: z.string().optional() });
const storeKey = (order: Order) => storePrefix + order[0].id;

export const keepOrder = ({ store, vault }: Session, order: Order) =>
  store.set(storeKey(order), { version: 1, order, keys: keysMark(vault) } satisfies z.infer<typeof storedSchema>);

export const forgetOrder = (session: Session, order: Order) => session.store.delete(storeKey(order));

export async function keptOrders({ store }: Session) {
  const stored = await Promise.all((await store.keys(storePrefix)).map((key) => store.get(key)));
  return stored.flatMap((value) => storedSchema.safeParse(value).data ?? []);
}

/** Sealing again gives other bytes, so only a reader can tell that the stored payments are this very order. */
export async function wasMade(session: Session, order: Order): Promise<boolean> {
  try {
    const found = await Promise.all(order.map(async (line) => isStoredAs(await readPayment(session, line.id), line)));
    return found.every(Boolean);
  } catch (error) {
    if (isAppError(error, "not_found")) return false;
    throw error;
  }
}

/** Another order between the same accounts that went through unanswered, which this one may be meant to correct. */
export async function madeUnanswered(session: Session, order: Order): Promise<Order | undefined> {
  const isBetweenSame = (a: OrderLine) =>
    order.some((b) => a.fromAccountId === b.fromAccountId && a.toAccountId === b.toAccountId);
  for (const { order: earlier } of await keptOrders(session)) {
    const isOther = earlier[0].id !== order[0].id && !isSameOrder(earlier, order);
    if (isOther && earlier.some(isBetweenSame) && (await wasMade(session, earlier))) return earlier;
  }
  return undefined;
}

/**
 * Orders whose answer never came, as after a reload, and what became of them. None is sent again unasked. One is `doubtful`
 * if it dates from before the member replaced their keys, since whoever had the device then may have left it.
 */
export async function interruptedOrders(session: Session) {
  const outcomes = (await keptOrders(session)).map(async ({ order, keys }) => {
    const unmade = isUnderPresentKeys(session.vault, keys) ? "notMade" : "doubtful";
    return { order, outcome: (await wasMade(session, order)) ? "made" : unmade } as const;
  });
  return Promise.all(outcomes);
}
