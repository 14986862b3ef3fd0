/** What of a conversation a member is shown. Every chat query starts from here. */
import { type Expression, type InferResult, sql } from "kysely";
import { heldParties } from "@/server/core/keyrings/parties";
import { anyOf, query, type Tables, toSql, within } from "@/server/platform/db/typed";

/** Above every position. */
export const noCeiling = sql.lit<number>(2_147_483_647);

const greatest = (...numbers: Expression<number | null>[]) => query.fn<number>("greatest", numbers);

/**
 * A row for each conversation that the member takes or took part in. They are shown the positions above `floor`, up to and
 * including `ceiling`. If they take part more than once, a current place goes first, and their own before a team's.
 */
export function viewsOf(memberId: string) {
  const participants = query
    .selectFrom("Participant")
    .distinctOn("conversationId")
    .selectAll()
    .where("party", "=", anyOf(heldParties(memberId)))
    .orderBy("conversationId")
    .orderBy("leftPosition", (order) => order.desc().nullsFirst())
    .orderBy("party");
  return query
    .selectFrom(participants.as("participant"))
    .leftJoin("ChatState as state", (join) =>
      join.onRef("state.conversationId", "=", "participant.conversationId").on("state.memberId", "=", memberId),
    )
    .selectAll("participant")
    .select(({ eb, fn, ref }) => [
      "state.archivedPosition",
      eb("state.muted", "is", true).as("muted"),
      eb("state.memberId", "is not", null).as("opened"),
      greatest(ref("participant.hiddenThrough"), ref("state.clearedPosition")).as("floor"),
      fn.coalesce("participant.leftPosition", noCeiling).as("ceiling"),
      greatest(ref("participant.joinedPosition"), ref("state.readPosition"), ref("state.clearedPosition")).as(
        "readPosition",
      ),
    ]);
}

const { eb, and, or, not, exists, ref } = within<{
  m: Tables["Message"];
  r: Tables["Reaction"];
  v: InferResult<ReturnType<typeof viewsOf>>[number];
}>();

/** A condition: this position or change falls in a stretch that the view or participant `v` missed before coming back. */
export const missed = (number: Expression<number | null>) =>
  sql<boolean>`(width_bucket(${number}, ${ref("v.absences")}) % 2 = 1)`;

/** A condition on a message `m` and a view `v`. Such an edit would not open, and the earlier revision is gone. */
const editedAfterLeaving = eb(or([eb("m.editChange", ">", ref("v.ceiling")), missed(ref("m.editChange"))]), "is", true);

/** A condition on a message `m` and the member's view `v`. */
function shown(memberId: string) {
  const hidden = query.selectFrom("HiddenMessage").select("messageId").where("memberId", "=", memberId);
  return and([
    eb("m.conversationId", "=", ref("v.conversationId")),
    eb("m.position", ">", ref("v.floor")),
    eb("m.position", "<=", ref("v.ceiling")),
    eb("m.type", "<>", sql.lit("expired")),
    not(missed(ref("m.position"))),
    or([eb("m.expiresAt", "is", null), eb("m.expiresAt", ">", sql<Date>`now()`)]),
    not(exists(hidden.where("messageId", "=", ref("m.id")))),
  ]);
}

const messages = query.selectFrom("Message").selectAll();

/** The offset makes the planner find it by its id. Beside `shown` it may otherwise walk the whole timeline. */
export const messageById = (id: string | Expression<string>) => messages.where("id", "=", id).offset(sql.lit(0));

/** The messages `m` that the member may read, each with their view `v` of its conversation `c`. */
export const readableMessages = (memberId: string, onlyId?: string) =>
  query
    .selectFrom(viewsOf(memberId).as("v"))
    .innerJoin("Conversation as c", "c.id", "v.conversationId")
    .innerJoin((onlyId === undefined ? messages : messageById(onlyId)).as("m"), (join) => join.on(shown(memberId)))
    .where("m.type", "=", sql.lit("text"))
    .where(not(editedAfterLeaving));

/** A condition on a reaction `r` to a readable message, and the member's view `v`. */
export const reactionShown = and([eb("r.change", "<=", ref("v.ceiling")), not(missed(ref("r.change")))]);

// The same rules, for the statements whose plans are written by hand.
export const viewsSql = (memberId: string) => toSql(viewsOf(memberId));
export const shownSql = (memberId: string) => toSql(shown(memberId));
export const missedPositionSql = toSql(missed(ref("m.position")));
export const editedAfterLeavingSql = toSql(editedAfterLeaving);
export const reactionShownSql = toSql(reactionShown);
