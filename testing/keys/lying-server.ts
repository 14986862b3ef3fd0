/** A real client whose replies from a real server are rewritten on their way. */
import { fromBase64 } from "@/protocol/bytes";
import { parseEntry } from "@/protocol/keyrings/entry";

function visit(value, change) {
  if (typeof value !== "object" || value === null) return;
  change(value);
  for (const inner of Object.values(value)) visit(inner, change);
}

/** `connection` is for signing in or up. `sent` has the path and body of every call since the last lie began. */
export function lyingServer(server) {
  const sent = [];
  let lie = () => {};
  const connection = server.connect((fetch) => async (url, init) => {
    if (init?.method === "POST") sent.push({ path: new URL(url).pathname.split("/").at(-1), body: String(init.body) });
    // It sends whole logs, whatever the client says it has.
    const body = init?.body && String(init.body).replaceAll(/,"known":\[[^\]]*\]/g, "");
    const response = await fetch(url, typeof init?.body === "string" ? { ...init, body } : init);
    if (!response.headers.get("content-type")?.startsWith("application/json")) return response;
    const reply = await response.json();
    visit(reply, lie);
    return Response.json(reply, { status: response.status });
  });

  /** `change` is given every object in every reply, and may alter it. */
  function alter(change) {
    sent.length = 0;
    lie = change;
  }

  return {
    connection,
    sent,
    alter,
    alterKeys: (change) => alter((value) => "logs" in value && "grants" in value && change(value)),
    /** The calls that carry an envelope or a grant. */
    writes: () => sent.filter(({ body }) => /"(body|description|wrapped)":"/.test(body)),
  };
}

export function subjectOf(communityId, log) {
  return parseEntry(communityId, fromBase64(log.entries[0])).body.action.subject;
}

export const wireLog = (id, entries) => ({ id, entries, live: true, stale: false, gone: false });
