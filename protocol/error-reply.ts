import * as z from "zod";
import { AppError, errorStatuses, type ErrorCode } from "./errors";

/** An error as it travels: the `data` of a tRPC error, or the extension members of RFC 9457 problem details. */
export function toErrorReply({ code, details, fields }: AppError, requestId: string | undefined) {
  return { code, details, fields, requestId };
}

const errorReplySchema = z.object({
  code: z.string(),
  details: z.record(z.string(), z.union([z.string(), z.number()])),
  fields: z.record(z.string(), z.string()),
  requestId: z.string().optional(),
});

const isErrorCode = (code: string): code is ErrorCode => Object.hasOwn(errorStatuses, code);

/** Null unless the reply is one of ours. A code that only a newer server knows reads as `internal`. */
export function fromErrorReply(reply: unknown): AppError | null {
  const { data } = errorReplySchema.safeParse(reply);
  if (!data) return null;
  const error = new AppError(isErrorCode(data.code) ? data.code : "internal", data.details, data.fields);
  error.requestId = data.requestId;
  return error;
}
