import { pino, type DestinationStream, type Logger } from "pino";
import pretty from "pino-pretty";
import type { Settings } from "../settings/settings";

const privateNames = ["email", "phone", "address", "password", "token", "secret", "key", "cookie", "authorization"];
const mostMessageChars = 300;
const mostFrames = 12;

/** Libraries quote the offending value in their messages. Prisma prints the whole query, with the reason last. */
function withoutValues(message: string): string {
  return (message.trim().split("\n").at(-1) ?? "")
    .slice(0, mostMessageChars)
    .replace(/(constraint|relation|column|table) "(\w+)"/g, "$1 $2")
    .replace(/["'].*/, "…")
    .replace(/\S+@\S+|[\w+/=-]{40,}|\b\d{1,3}(\.\d{1,3}){3}\b/g, "…");
}

/** Where it was thrown and why, without the other properties of an error, which often hold the data at fault. */
function describeError(error: unknown, causesLeft = 3): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const frames = (error.stack ?? "").replace(error.message, "").split("\n");
  return {
    type: error.name,
    code: "code" in error && typeof error.code === "string" ? error.code : undefined,
    message: withoutValues(error.message),
    stack: frames
      .filter((line) => line.startsWith("    at "))
      .slice(0, mostFrames)
      .join("\n"),
    cause: error.cause && causesLeft > 0 ? describeError(error.cause, causesLeft - 1) : undefined,
  };
}

const prettyStream = () =>
  pretty({
    sync: true,
    singleLine: true,
    translateTime: "SYS:HH:MM:ss",
    messageFormat: "{if route}{method} {route} {status} {durationMs} ms {end}{msg}",
    ignore: "method,route,status,durationMs",
  });

/** JSON lines, or readable ones on a terminal. Log an error as `{ err }`, so that it is stripped of values. */
export function createLog(settings: Pick<Settings, "logLevel" | "logFormat">, destination?: DestinationStream): Logger {
  const format = settings.logFormat ?? (process.stdout.isTTY ? "pretty" : "json");
  return pino(
    {
      level: settings.logLevel,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError, error: describeError },
      redact: privateNames.flatMap((name) => [name, `*.${name}`]),
      hooks: {
        // Given an error and no message, pino would use the error's own, unstripped.
        logMethod(args, write) {
          const [first, message] = args;
          if (typeof first === "object" && message === undefined) write.call(this, first, "");
          else write.apply(this, args);
        },
      },
    },
    destination ?? (format === "pretty" ? prettyStream() : process.stdout),
  );
}
