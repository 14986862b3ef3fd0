import { sql } from "kysely";
import { groupDetails, groupIntroduction, messageBody, reactionBody } from "@/protocol/chat/kinds";
import { defineSource, hrefOf } from "@/server/core/context/source";
import { query, type Tables, within } from "@/server/platform/db/typed";
import { missed, noCeiling, reactionShown, readableMessages, viewsOf } from "./readers";

const { ref } = within<{ m: Tables["Message"] }>();
const href = hrefOf("/chat/", ref("m.conversationId"), "?message=", ref("m.id"));

const deletedMembers = query.selectFrom("Member").select("id").where("status", "=", sql.lit("deleted"));
const allMessages = query.selectFrom("Message as m").innerJoin("Conversation as c", "c.id", "m.conversationId");

const messageColumns = ["m.id", "m.body as envelope", "c.subject as conversation", "m.replyToId"] as const;

const messageSource = defineSource(messageBody, {
  stored: allMessages.select(messageColumns),
  readable: (memberId) =>
    readableMessages(memberId)
      .select([...messageColumns, "m.createdAt as at", href])
      .select(({ eb }) => [
        sql<number | null>`ceil(extract(epoch FROM ${ref("m.expiresAt")} - now()) * 1000)::float8`.as("expiresInMs"),
        eb("m.authorId", "in", deletedMembers).$castTo<boolean>().as("filesRemoved"),
      ]),
  readers: (id) =>
    query
      .selectFrom("Message as m")
      .innerJoin("Participant as v", "v.conversationId", "m.conversationId")
      .select("v.party")
      .where("m.id", "=", id)
      .whereRef("m.position", ">", "v.hiddenThrough")
      .where(query.not(missed(ref("m.position"))))
      .where(({ eb, fn }) =>
        eb(fn("greatest", ["m.position", "m.editChange"]), "<=", fn.coalesce("v.leftPosition", noCeiling)),
      )
      .where("v.party", "not in", sql<string>`(SELECT 'person:' || id FROM ${deletedMembers} deleted)`),
});

const reactionColumns = ["r.id", "r.body as envelope", "c.subject as conversation", "r.messageId"] as const;

const readableReactions = (memberId: string) =>
  readableMessages(memberId)
    .innerJoin("Reaction as r", "r.messageId", "m.id")
    .where(reactionShown)
    .select([...reactionColumns, "r.createdAt as at", href]);

const reactionSource = defineSource(reactionBody, {
  stored: allMessages.innerJoin("Reaction as r", "r.messageId", "m.id").select(reactionColumns),
  readable: readableReactions,
  // A reaction shows only if its own author signed it when they made it.
  sealable: () => query.selectFrom("Reaction").select("id").where(sql.lit(false)),
});

/** Those who take part read the present one. Someone who left has the copy that was kept for them, in their chat list. */
const groupSource = (field: typeof groupDetails | typeof groupIntroduction, copy: "lastDetails" | "lastIntroduction") =>
  defineSource(field, {
    stored: query
      .selectFrom("Conversation")
      .select(["id", "id as groupId"])
      .select((row) => row.ref(field.name).as("envelope"))
      .unionAll(
        query
          .selectFrom("Participant")
          .select(["conversationId as id", "conversationId as groupId"])
          .select((row) => row.ref(copy).as("envelope")),
      ),
    readable: (memberId) =>
      query
        .selectFrom(viewsOf(memberId).as("v"))
        .innerJoin("Conversation as c", "c.id", "v.conversationId")
        .where("v.leftPosition", "is", null)
        .select(["c.id", "c.id as groupId", "c.createdAt as at"])
        .select((row) => [row.ref(field.name).as("envelope"), hrefOf("/chat/", row.ref("c.id"))]),
  });

export const chatSources = [
  messageSource,
  reactionSource,
  groupSource(groupDetails, "lastDetails"),
  groupSource(groupIntroduction, "lastIntroduction"),
];
