import { TRPCError } from "@trpc/server";
import { TRPC_ERROR_CODES_BY_KEY } from "@trpc/server/rpc";
import * as z from "zod";
import { toErrorReply } from "@/protocol/error-reply";
import { AppError, errorStatuses, type ErrorCode } from "@/protocol/errors";
import { refuseNul } from "./input";
import { systemErrorCode } from "./system-errors";

const mostFieldErrors = 20;

const codesByTrpcCode: Partial<Record<TRPCError["code"], ErrorCode>> = {
  BAD_REQUEST: "malformed",
  PARSE_ERROR: "malformed",
  UNSUPPORTED_MEDIA_TYPE: "malformed",
  NOT_FOUND: "not_found",
  METHOD_NOT_SUPPORTED: "method_not_allowed",
};

function invalidInput({ issues }: z.ZodError): AppError {
  const fields = issues.slice(0, mostFieldErrors).map((issue) => [issue.path.join("."), issue.message] as const);
  return new AppError("invalid_input", {}, Object.fromEntries(fields));
}

/**
 * For a route's parameters, query or body. A procedure's input gets the same treatment by itself.
 * @throws AppError `invalid_input`
 */
export function parseInput<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  refuseNul(input);
  const result = schema.safeParse(input);
  if (!result.success) throw invalidInput(result.error);
  return result.data;
}

/** What the caller is told about anything thrown. Whatever is not recognised becomes a bare `internal`. */
export function toAppError(error: unknown): AppError {
  if (error instanceof AppError) return error;
  if (!(error instanceof TRPCError)) return new AppError(systemErrorCode(error) ?? "internal");
  if (error.cause instanceof AppError) return error.cause;
  if (error.code === "BAD_REQUEST" && error.cause instanceof z.ZodError) return invalidInput(error.cause);
  return new AppError(codesByTrpcCode[error.code] ?? systemErrorCode(error.cause) ?? "internal");
}

export function toTrpcErrorShape(error: AppError, requestId: string | undefined) {
  const httpStatus: number = errorStatuses[error.code];
  return {
    message: error.code,
    code: httpStatus < 500 ? TRPC_ERROR_CODES_BY_KEY.BAD_REQUEST : TRPC_ERROR_CODES_BY_KEY.INTERNAL_SERVER_ERROR,
    data: { ...toErrorReply(error, requestId), httpStatus },
  };
}
