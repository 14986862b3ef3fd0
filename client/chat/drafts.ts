/** What the member has typed and not sent, encrypted on the device. */
import * as z from "zod";
import { idSchema } from "@/protocol/party";
import { perSession, type Session } from "../session";
import { watched } from "../watched";

const draftSchema = z.object({ text: z.string(), replyToId: idSchema.nullable() });
export type Draft = z.infer<typeof draftSchema>;
const storedSchema = draftSchema.extend({ version: z.literal(1) });

export const emptyDraft: Draft = { text: "", replyToId: null };

const prefix = "draft/";

function createDrafts({ store }: Session) {
  const state = watched<Record<string, Draft | undefined>>({});

  async function restore(key: string) {
    const draft = storedSchema.safeParse(await store.get(key)).data;
    const conversationId = key.slice(prefix.length);
    // What has been typed in the meantime wins.
    if (draft && !state.get()[conversationId]) state.update({ [conversationId]: draft });
  }

  function change(conversationId: string, changes: Partial<Draft>): Promise<void> {
    const draft = { ...(state.get()[conversationId] ?? emptyDraft), ...changes };
    state.update({ [conversationId]: draft });
    const key = prefix + conversationId;
    return draft.text === "" && draft.replyToId === null ? store.delete(key) : store.set(key, { ...draft, version: 1 });
  }

  return {
    /** By conversation. */
    get: state.get,
    subscribe: state.subscribe,
    restored: store.keys(prefix).then((keys) => Promise.all(keys.map(restore))),
    change,
    /** Returns an unsent message to the draft, after what has been typed since. */
    putBack(conversationId: string, { text, replyToId }: { text: string; replyToId?: string | null }): Promise<void> {
      const draft = state.get()[conversationId] ?? emptyDraft;
      return change(conversationId, {
        text: [draft.text, text].filter(Boolean).join("\n"),
        replyToId: replyToId ?? draft.replyToId,
      });
    },
  };
}

export const draftsOf = perSession(createDrafts);
