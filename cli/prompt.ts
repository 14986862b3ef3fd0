import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { OperatorError } from "@/server/platform/system/errors";

/** Kept between questions, since a pipe delivers all its lines at once. */
let pipedLines: AsyncIterator<string, undefined> | undefined;

async function readPipedLine(): Promise<string | undefined> {
  pipedLines ??= createInterface({ input: process.stdin })[Symbol.asyncIterator]();
  return (await pipedLines.next()).value;
}

function readTypedLine(question: string, hidden: boolean): Promise<string | undefined> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: hidden ? nowhere : process.stderr, terminal: true });
  if (hidden) process.stderr.write(question);
  return new Promise((resolve) => {
    terminal.once("close", () => resolve(undefined));
    terminal.question(question, (answer) => {
      if (hidden) process.stderr.write("\n");
      resolve(answer);
      terminal.close();
    });
  });
}

async function readAnswer(question: string, hidden: boolean): Promise<string> {
  const answer = await (process.stdin.isTTY ? readTypedLine(`${question.trimEnd()} `, hidden) : readPipedLine());
  if (answer === undefined) throw new OperatorError(`No answer came to "${question.trim()}"`);
  return answer;
}

/** Reads a line from the terminal, or from a pipe. */
export const ask = (question: string) => readAnswer(question, false);

/** The same, without showing what is typed. */
export const askSecret = (question: string) => readAnswer(question, true);
