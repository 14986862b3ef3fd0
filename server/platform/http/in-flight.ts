/**
 * What callers may have under way at once, on one node. A request that finds no room waits with its body unread, which
 * costs the server a socket's buffer and an honest client only time.
 */
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";

type Bounds = { each: number; all: number };
type Loan = { giveBack: () => void; waited: boolean };
type Claim = { caller: string; amount: number; admit(): void };

const busy = () => new AppError("rate_limited", { retryAfterSeconds: 5 });

/** Lends amounts out of a fixed total, first come first served. A caller who is at their own bound holds nobody up. */
export function createAllowance({ each, all }: Bounds) {
  const held = new Map<string, number>();
  const waiting = new Set<Claim>();
  let heldByAll = 0;

  function add(caller: string, amount: number) {
    const sum = (held.get(caller) ?? 0) + amount;
    if (sum === 0) held.delete(caller);
    else held.set(caller, sum);
    heldByAll += amount;
  }

  function admitWaiting() {
    for (const claim of waiting) {
      if ((held.get(claim.caller) ?? 0) + claim.amount > each) continue;
      // Smaller claims do not overtake, or a large one might never fit.
      if (heldByAll + claim.amount > all) return;
      waiting.delete(claim);
      add(claim.caller, claim.amount);
      claim.admit();
    }
  }

  const isQueueFull = (caller: string) =>
    waiting.size > limits.waitingRequests ||
    [...waiting].filter((claim) => claim.caller === caller).length > limits.waitingRequestsPerCaller;

  /**
   * @param left Aborts when the caller has gone.
   * @throws AppError `rate_limited` if too many are waiting, or no room came in time
   */
  return function take(caller: string, amount: number, left: AbortSignal): Promise<Loan> {
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined = undefined;
      const stopWaiting = () => {
        clearTimeout(timer);
        left.removeEventListener("abort", refuse);
      };
      const giveBack = () => {
        add(caller, -amount);
        admitWaiting();
      };
      const admit = () => {
        stopWaiting();
        resolve({ giveBack, waited: timer !== undefined });
      };
      const claim = { caller, amount, admit };
      function refuse() {
        stopWaiting();
        waiting.delete(claim);
        reject(busy());
        admitWaiting();
      }

      waiting.add(claim);
      admitWaiting();
      if (!waiting.has(claim)) return;
      if (left.aborted || isQueueFull(caller)) return refuse();
      timer = setTimeout(refuse, limits.waitForRoomSeconds * 1000);
      left.addEventListener("abort", refuse);
    });
  };
}

export type Allowance = ReturnType<typeof createAllowance>;

/** Large and small bodies are counted apart, so that no number of uploads keeps a message waiting. */
export const createInFlight = () => ({
  // A total here would let a few dozen addresses shut everyone out. What takes memory is bytes, and those have one.
  requests: createAllowance({ each: limits.requestsInFlightPerCaller, all: Infinity }),
  smallBytes: createAllowance({ each: limits.smallInFlightPerCallerBytes, all: limits.smallInFlightBytes }),
  // Addresses and applications are easier to come by than accounts, so those who are not members have a total of their own.
  strangersBytes: createAllowance({ each: limits.smallInFlightPerCallerBytes, all: limits.smallInFlightBytes }),
  largeBytes: createAllowance({ each: limits.largeInFlightPerCallerBytes, all: limits.largeInFlightBytes }),
});

export type InFlight = ReturnType<typeof createInFlight>;
