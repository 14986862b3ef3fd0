/** The member's side of OPAQUE. Each exchange gives a `request` to send, and finishes with the server's response. */
import { type Opener, type Owner, wrapAccountKey } from "@/protocol/auth/account-key";
import type { PasswordLock, PasswordProof } from "@/protocol/auth/wire";
import { fromBase64 } from "@/protocol/bytes";
import type { Secret } from "@/protocol/crypto/secret";
import type { PasswordStep } from "@/protocol/crypto/opaque";
import { AppError } from "@/protocol/errors";
import { limits } from "@/protocol/limits";
import { passwordStep } from "./password-steps";

/** Length is the only rule. It counts characters as the member sees them, not bytes. */
function checkNewPassword(password: string): void {
  const chars = [...password.normalize("NFC")].length;
  if (chars < limits.shortestPasswordChars)
    throw new AppError("password_too_short", { min: limits.shortestPasswordChars });
  if (chars > limits.passwordChars) throw new AppError("password_too_long", { max: limits.passwordChars });
}

async function run(step: PasswordStep) {
  const result = await passwordStep(step);
  if (!result) throw new AppError("malformed");
  return result;
}

const openerOf = (exportKey: string): Opener => ({ purpose: "password-wrap", material: fromBase64(exportKey) });

export async function registerPassword(password: string) {
  checkNewPassword(password);
  const { message: request, kept: state } = await run({ step: "startRegistration", password });
  return {
    request,
    async lock(response: string, owner: Owner, accountKey: Secret): Promise<PasswordLock> {
      const { message, kept } = await run({ step: "finishRegistration", password, state, response });
      return { record: message, wrap: await wrapAccountKey(owner, openerOf(kept), accountKey) };
    },
  };
}

/**
 * A wrong password gives a `proof` that proves nothing and no `opener`. The caller sends it all the same, so that the
 * server records the failure and names it.
 */
export async function provePassword<Started extends { challenge: string; response: string }>(
  password: string,
  start: (request: string) => Promise<Started>,
): Promise<{ started: Started; proof: PasswordProof; opener: Opener | null }> {
  const { message: request, kept: state } = await run({ step: "startLogin", password });
  const started = await start(request);
  const { challenge, response } = started;
  const result = await passwordStep({ step: "finishLogin", password, state, response });
  return { started, proof: { challenge, proof: result?.message }, opener: result && openerOf(result.kept) };
}
