import { AppError } from "@/protocol/errors";
import type { Connection } from "../connection";
import { provePassword } from "./password";

/**
 * A `confirmation` for one call that takes the password.
 * @param registration The request of a new password, whose response comes back as `registered`.
 * @throws AppError `wrong_password`
 */
export async function confirmPassword({ api }: Pick<Connection, "api">, password: string, registration?: string) {
  const start = (request: string) => api.auth.startConfirming.mutate({ request, registration });
  const { started, proof: confirmation, opener } = await provePassword(password, start);
  if (opener) return { confirmation, opener, registered: started.registered };
  await api.auth.checkPassword.mutate({ confirmation });
  throw new AppError("wrong_password");
}

/** Changes nothing. @throws AppError `wrong_password` */
export async function checkPassword(device: Pick<Connection, "api">, password: string): Promise<void> {
  const { confirmation } = await confirmPassword(device, password);
  await device.api.auth.checkPassword.mutate({ confirmation });
}
