import { isAppError } from "@/protocol/errors";

/** What is to be removed and is not found has gone already, perhaps by an earlier try whose answer was lost. */
export async function removing(request: Promise<unknown>): Promise<void> {
  try {
    await request;
  } catch (error) {
    if (!isAppError(error, "not_found")) throw error;
  }
}
