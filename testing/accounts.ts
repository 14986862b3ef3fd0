/** For tests of what a member can still read after something happened to their password, keys or devices. */
import { tokenIn } from "@/client/auth/sign-up";
import type { Session } from "@/client/session";
import { profileNote } from "@/protocol/profiles/kinds";
import { issueResetLink } from "@/server/core/auth/reset-links";
import type { TestServer } from "./server";

export const refusal = (code: string) => ({ name: "AppError", code });

/** Sealed under the member's present keys, and kept by the test: the server holds only its keyring and grants. */
export async function sealNote({ member, sealing }: Session, text: string) {
  const record = { id: member.id, facts: { memberId: member.id } };
  return { record, envelope: await sealing.retrying(() => sealing.seal(profileNote, record, { text })) };
}

/** Each note's text, or why it does not open. */
export function openNotes({ sealing }: Session, ...notes: Awaited<ReturnType<typeof sealNote>>[]) {
  return Promise.all(
    notes.map(async ({ record, envelope }) => {
      const opened = await sealing.open(profileNote, record, envelope);
      return opened.ok ? opened.content.text : `(${opened.reason})`;
    }),
  );
}

export const resetTokenFor = async (server: TestServer, { member }: Session) =>
  tokenIn(await issueResetLink(server.db, server.ctx, member.id));

export async function auditedFor(server: TestServer, { member }: Session) {
  const entries = await server.db.auditEntry.findMany({
    where: { subjectId: member.id },
    orderBy: { sequence: "asc" },
  });
  return entries.map(({ action }) => action);
}

/** The procedure or route that a request is for. */
export const callOf = (url: unknown) => new URL(String(url)).pathname.replace(/^\/api\/(trpc\/)?/, "");

/** A device whose every request, with its body, is in `sent`, and whose replies pass through `alter`. */
export function watchedDevice(server: TestServer, alter = (_call: string, _data) => {}) {
  const sent: { call: string; body: string }[] = [];
  const connection = server.connect((send) => async (url, init) => {
    const call = callOf(url);
    sent.push({ call, body: String(init?.body ?? "") });
    const response = await send(url, init);
    if (!response.ok || !response.headers.get("content-type")?.includes("application/json")) return response;
    const reply = await response.json();
    for (const { result } of [reply].flat()) alter(call, result?.data);
    return Response.json(reply);
  });
  return { connection, sent };
}
