/** Counts and ages only: nothing here reads more of an envelope than whether it is plain. */
import { sql } from "kysely";
import { DAY_MS, fromNow } from "@/protocol/durations";
import type { Kind } from "@/protocol/sealed/field";
import { kinds } from "@/protocol/sealed/registry";
import { readCommunity } from "@/server/core/community/community";
import type { Context } from "@/server/core/context/context";
import { goneSql } from "@/server/core/keyrings/parties";
import { isPlain } from "@/server/core/sealed/sources";
import type { Transaction } from "@/server/platform/db/client";
import { Prisma } from "@/server/platform/db/generated/client";
import { rowsOf } from "@/server/platform/db/typed";
import { readFailures } from "./failures";
import { countMembers } from "./members";

async function countFields(tx: Transaction, { model, fields }: Kind) {
  const counts = { sealed: 0, plain: 0 };
  for (const { name } of fields) {
    const counted = sql<{ stored: number; plain: number }>`
      SELECT count(${sql.id(name)})::int AS stored, count(*) FILTER (WHERE ${isPlain(name)})::int AS plain
      FROM ${sql.id(model)}`;
    const [row] = await rowsOf(tx, counted);
    if (!row) continue;
    counts.sealed += row.stored - row.plain;
    counts.plain += row.plain;
  }
  return counts;
}

/** Each band ends where the next begins. */
const ageBandsDays = [0, 30, 90, 365];

/** Of active members' own keys. */
async function readKeyAges(tx: Transaction, rotationAgeDays: number) {
  const rows = await tx.$queryRaw<{ band: number; count: number; overdue: number }[]>`
    SELECT greatest(width_bucket(extract(epoch FROM now() - k."rotatedAt") / 86400, ${ageBandsDays}::numeric[]), 1) - 1 AS band,
      count(*)::int AS count, count(*) FILTER (WHERE k."rotatedAt" < ${fromNow(-rotationAgeDays * DAY_MS)})::int AS overdue
    FROM "Member" m JOIN "Keyring" k ON k."liveSubject" = 'person:' || m.id WHERE m.status = 'active' GROUP BY 1`;
  return {
    bands: ageBandsDays.map((fromDays, index) => ({
      fromDays,
      toDays: ageBandsDays[index + 1] ?? null,
      count: rows.find(({ band }) => band === index)?.count ?? 0,
    })),
    overdue: rotationAgeDays === 0 ? null : rows.reduce((sum, { overdue }) => sum + overdue, 0),
  };
}

/** Places in live keyrings whose reader cannot open them yet, by what they wait for. */
async function readGrantsAwaited(tx: Transaction) {
  const rows = await tx.$queryRaw<{ cause: string; count: number }[]>`
    SELECT CASE WHEN theirs.id IS NULL THEN 'signUp' WHEN h."holderKeyringId" <> theirs.id THEN 'reset' ELSE 'holder' END AS cause,
      count(*)::int AS count
    FROM "KeyringHolder" h JOIN "Keyring" k ON k.id = h."keyringId" AND k."liveSubject" IS NOT NULL
    LEFT JOIN "Keyring" theirs ON theirs."liveSubject" = h.party
    WHERE (h.waiting OR h."holderKeyringId" <> theirs.id) AND NOT ${goneSql(Prisma.sql`h.party`)} GROUP BY 1`;
  const countOf = (wanted: string) => rows.find(({ cause }) => cause === wanted)?.count ?? 0;
  return { signUp: countOf("signUp"), holder: countOf("holder"), reset: countOf("reset") };
}

export async function readHealth({ db }: Context) {
  const { settings } = await readCommunity(db);
  const { countOf, ...failures } = await readFailures(db, settings.timeZone);
  const byKind = [];
  for (const kind of kinds)
    byKind.push({ name: kind.name, ...(await countFields(db, kind)), failures: countOf(kind.name) });
  const active = await db.member.count({ where: { status: "active" } });
  const assisted = await countMembers(db, "assisted");
  return {
    kinds: byKind,
    members: {
      withoutKeys: await countMembers(db, "invited"),
      recoveryUnsaved: await countMembers(db, "recoveryUnsaved"),
      assisted,
      private: active - assisted,
    },
    keyAges: await readKeyAges(db, settings.rotationAgeDays),
    teamsToRotate: await db.keyring.count({
      where: { kind: "team", stale: true, liveSubject: { not: null }, holders: { some: {} } },
    }),
    grantsAwaited: await readGrantsAwaited(db),
    failures,
  };
}
