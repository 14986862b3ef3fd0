/** Checks the signatures of fields that are opened together in batches, on other cores while this one decrypts. */
import { type Bytes, concat } from "@/protocol/bytes";
import type { Verifier } from "@/protocol/crypto/signing";
import type { Generation } from "@/protocol/keyrings/keyring";
import { hasWorkers, runJob, startWorkers } from "../workers/pool";

/** Fewer signatures than this are checked in less time than a worker takes to load. */
const WORTH_STARTING = 200;
/** And fewer than this in less time than one takes to answer. */
const WORTH_SENDING = 16;
const BATCH_SIZE = 64;

type Key = NonNullable<Generation["verifyingKey"]>;
type Check = { key: Key; verify: Verifier; signature: Bytes; message: Bytes; answer(valid: Promise<boolean>): void };

let batch: Check[] = [];
let inBurst = 0;

function flush() {
  const checks = batch;
  batch = [];
  if (checks.length < WORTH_SENDING || !hasWorkers()) {
    for (const { verify, signature, message, answer } of checks) answer(verify(signature, message));
    return;
  }
  const verdicts = runJob("verifyAll", {
    signed: checks.map(({ key, message }) => ({ key, messageBytes: message.length })),
    bytes: concat(...checks.flatMap(({ signature, message }) => [signature, message])),
  });
  checks.forEach(({ answer }, index) => answer(verdicts.then(({ bytes }) => bytes[index] === 1)));
}

function endBurst() {
  flush();
  if (inBurst >= WORTH_STARTING) void startWorkers();
  inBurst = 0;
}

/** Null for a generation that is not a person's. */
export function batchedVerifier({ verifyingKey: key, verify }: Generation): Verifier | null {
  if (!key || !verify) return null;
  return (signature, message) =>
    new Promise((answer) => {
      if (inBurst++ === 0) queueMicrotask(endBurst);
      if (batch.push({ key, verify, signature, message, answer }) === BATCH_SIZE) flush();
    });
}
