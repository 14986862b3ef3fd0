/**
 * The work that is worth another core. Chromium does all of it on the calling thread, though WebCrypto answers with
 * promises. A job's `bytes` move to the thread that runs it, and its result's move back.
 */
import { encryptPart } from "./file-part";
import { verifyAll } from "./signing";

const functions = { encryptPart, verifyAll };

export type JobName = keyof typeof functions;
export type JobInput = { [Name in JobName]: Parameters<(typeof functions)[Name]>[0] };
export type JobResult = { [Name in JobName]: Awaited<ReturnType<(typeof functions)[Name]>> };

const jobs: { [Name in JobName]: (input: JobInput[Name]) => Promise<JobResult[Name]> } = functions;

export function runJobHere<Name extends JobName>(name: Name, input: JobInput[Name]): Promise<JobResult[Name]> {
  return jobs[name](input);
}

export type JobRunner = typeof runJobHere;
