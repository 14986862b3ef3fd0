import { runJobHere } from "@/protocol/crypto/jobs";
import { AppError } from "@/protocol/errors";
import { answerCalls } from "./calls";
import type { JobCall } from "./pool";

answerCalls(
  // Whatever went wrong, the remedy is to try again.
  ({ name, input }: JobCall) => runJobHere(name, input).catch(() => Promise.reject(new AppError("script_failed"))),
  ({ bytes }) => [bytes.buffer],
);
