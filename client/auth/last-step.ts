/** The call that makes a change to an account. If its answer is lost the change may stand, and a retry must allow for that. */
import { toBase64 } from "@/protocol/bytes";
import { randomSecret } from "@/protocol/crypto/secret";
import { AppError, type ErrorCode, isAppError } from "@/protocol/errors";
import type { Connection } from "../connection";

/** The failure of a call that may have been carried out all the same. */
export class Unanswered extends AppError {}

/** For the calls that take an `attempt`. */
export const newAttempt = () => toBase64(randomSecret());

/** @throws Unanswered in place of a failure that is no refusal. */
export function lastStep<Result>(step: Promise<Result>): Promise<Result> {
  return step.catch((error: unknown) => {
    if (!isAppError(error, "offline", "unavailable", "internal")) throw error;
    throw Object.assign(new Unanswered(error.code), { requestId: error.requestId });
  });
}

type Device = Pick<Connection, "api">;

/**
 * For a change that cannot simply be made twice. The device keeps a note of an unanswered try, in memory.
 * @param refusals What a retry is told if the earlier try worked.
 */
export function resumableStep<Note>(...refusals: ErrorCode[]) {
  const notes = new WeakMap<Device["api"], Note>();
  return {
    async send<Result>({ api }: Device, note: Note, step: Promise<Result>): Promise<Result> {
      try {
        const result = await lastStep(step);
        notes.delete(api);
        return result;
      } catch (error) {
        if (error instanceof Unanswered) notes.set(api, note);
        throw error;
      }
    },

    /** @param finish Proves with the new password that the earlier try worked. Null, or a wrong password, if it did not. */
    async resume<Result>({ api }: Device, refusal: unknown, finish: (note: Note) => Promise<Result | null>) {
      const note = notes.get(api);
      if (note === undefined || !isAppError(refusal, ...refusals)) throw refusal;
      const result = await finish(note).catch((error: unknown) => {
        throw isAppError(error, "sign_in_failed", "wrong_password") ? refusal : error;
      });
      if (result === null) throw refusal;
      notes.delete(api);
      return result;
    },
  };
}
