/**
 * What fills the blanks in each action's sentence, read from an entry's details. Entries stay for years, so each reader
 * takes every form that its action was ever stored in, and throws on anything else.
 */
import type { useFormatter, useTranslations } from "use-intl";
import * as z from "zod";
import type { AuditAction } from "@/protocol/audit/actions";
import { auditFilterSchema } from "@/protocol/audit/filter";
import { communitySettingsSchema, encryptionModeSchema, MB } from "@/protocol/community-settings";
import { showAmount } from "@/protocol/ledger/amount";
import { reversalReasons } from "@/protocol/ledger/payment";
import { person } from "@/protocol/party";
import type { AuditEntry } from "./entry";

type Wording = {
  t: ReturnType<typeof useTranslations<never>>;
  format: ReturnType<typeof useFormatter>;
  kindName: (kind: string) => string;
  dateText: (at: string) => string;
};

/** A list holds ids or parties, which the sentence shows by name in the tag of that name. */
export type Blanks = Record<string, string | number | boolean | string[]>;

type Reader = (details: unknown, entry: AuditEntry, wording: Wording) => Blanks;

function from<Shape extends z.ZodRawShape>(
  shape: Shape,
  read: (details: z.infer<z.ZodObject<Shape>>, wording: Wording, entry: AuditEntry) => Blanks,
): Reader {
  const schema = z.object(shape);
  return (details, entry, wording) => read(schema.parse(details), wording, entry);
}

function asStored(shape: Record<string, z.ZodType<string | number | boolean>>): Reader {
  return from(shape, (details) => details);
}

const [text, count, flag] = [z.string(), z.int(), z.boolean()];
const texts = z.array(text);

/** What a sentence selects on to leave a part out. */
const NONE = "none";

const listOf = ({ format }: Wording, items: string[]) => (items.length > 0 ? format.list(new Set(items)) : NONE);

const fieldsIn = (wording: Wording, fields: string[]) =>
  listOf(
    wording,
    fields.map((field) => wording.t("audit.words.field", { field })),
  );

function transferIn({ transfer, actorId }: AuditEntry): Blanks {
  if (!transfer) throw new Error("The ledger has no such record");
  const { fromAccountId, toAccountId, amountMinutes, type } = transfer;
  return {
    type,
    amount: showAmount(amountMinutes),
    from: [fromAccountId],
    to: [toAccountId],
    byPayer: actorId === fromAccountId,
    byPayee: actorId === toAccountId,
  };
}

const settings = communitySettingsSchema.shape;

function describeSetting({ t, kindName }: Wording, setting: string, value: unknown): [label: string, value: string] {
  const [name, kind] = setting.split(".");
  if (name === "encryptionByKind" && kind !== undefined) {
    const label = t("audit.words.encryptionOf", { kind: kindName(kind) });
    return [label, t(`admin.policy.modes.${encryptionModeSchema.parse(value)}`)];
  }
  if (name === "encryptionEnabled") {
    return [t("audit.words.masterSwitch"), t(flag.parse(value) ? "admin.policy.on" : "admin.policy.off")];
  }
  const hours = () => showAmount(count.parse(value));
  const size = () => t("admin.community.megabytes", { count: count.parse(value) / MB });
  const days = () =>
    value === 0 ? t("admin.community.never") : t("admin.community.days", { count: count.parse(value) });
  const key = plainSettingSchema.parse(name);
  const show: Record<typeof key, () => string> = {
    name: () => text.parse(value),
    timeZone: () => text.parse(value),
    signUp: () => t(`admin.community.signUp.${settings.signUp.parse(value)}.label`),
    custody: () => t(`admin.community.custody.${settings.custody.parse(value)}.label`),
    floorMinutes: hours,
    ceilingMinutes: hours,
    rotationAgeDays: days,
    auditRetentionDays: days,
    largestFileBytes: size,
    fileQuotaBytes: size,
  };
  return [t(`admin.community.labels.${key}`), show[key]()];
}

const plainSettingSchema = communitySettingsSchema
  .omit({ encryptionEnabled: true, encryptionByKind: true })
  .extend({ name: text })
  .keyof();

const mailServer = { host: text, port: count, security: text };
const mailServerSchema = z.object(mailServer).nullable();

const describeMailServer = ({ t }: Wording, server: z.infer<typeof mailServerSchema>) =>
  server ? t("audit.words.mailServer", { ...server, port: String(server.port) }) : NONE;

const limitsSchema = z.object({ floorMinutes: count.nullable(), ceilingMinutes: count.nullable() });
const memberRoleSchema = z.enum(["member", "moderator", "admin"]);
const seatSchema = z.enum(["member", "treasurer", "manager"]).nullable();

/** By the first word of a procedure's name, or of a path after `/api`. */
const areas = {
  admin: ["admin", "audit", "community", "mail", "import", "atRest"],
  ledger: ["payments", "requests", "accounts"],
  organisations: ["organisations"],
  chat: ["chat", "groups"],
  board: ["board"],
  files: ["files"],
  keys: ["keyrings", "vault", "sealed"],
};

/** An action that is not here has only its actor and its subject to tell. */
export const blankReaders: Partial<Record<AuditAction, Reader>> = {
  "auth.signed_up": asStored({ by: text }),
  "auth.sign_in_failed": from({ check: text, reason: text }, ({ check, reason }, _, { subjectId }) => ({
    check: subjectId === null ? "stranger" : check.replace("-", "_"),
    reason,
  })),
  "auth.session_ended": asStored({ count }),
  "auth.password_changed": asStored({ sessionsEnded: count }),
  "auth.reset": asStored({ by: text }),
  "access.refused": from({ route: text }, ({ route }) => {
    const word = route.split(/[./]/).find((part) => part !== "" && part !== "api") ?? "";
    return { area: Object.entries(areas).find(([, words]) => words.includes(word))?.[0] ?? NONE };
  }),

  "keyring.changed": from({ subject: text, changes: text }, ({ subject, changes }, wording) => ({
    ofTeam: subject.startsWith("team:"),
    team: subject.startsWith("team:") ? [subject] : [],
    changes: listOf(
      wording,
      changes.split(", ").map((change) => wording.t("audit.words.keyChange", { change })),
    ),
  })),
  "keyring.rotated": asStored({ newAccountKey: flag }),
  "keyring.replaced": from({ holders: z.array(z.object({ party: text })) }, ({ holders }) => ({
    holders: holders.map(({ party }) => party),
  })),
  "keyring.history_shared": from({ party: text }, ({ party }) => ({ subject: [party] })),
  "custody.changed": asStored({ after: text }),
  "sealed.open_failed": from({ count, kinds: text }, (details, wording) => ({
    count: details.count,
    kinds: listOf(wording, details.kinds.split(", ").map(wording.kindName)),
  })),

  "member.invited": asStored({ mailed: flag }),
  "member.role_changed": from({ before: memberRoleSchema, after: memberRoleSchema }, ({ before, after }, { t }) => ({
    before: t(`roles.${before}`),
    after: t(`roles.${after}`),
  })),
  "member.deactivated": asStored({ sessionsEnded: count }),
  "member.deleted": asStored({ from: text.default(NONE) }),
  "member.updated": from(
    { changed: text, showEmail: flag.optional(), showPhone: flag.optional(), showAddress: flag.optional() },
    ({ changed, showEmail, showPhone, showAddress }, wording) => {
      const shown = Object.entries({ email: showEmail, phone: showPhone, address: showAddress });
      return {
        changed,
        shown: fieldsIn(
          wording,
          shown.flatMap(([field, isShown]) => (isShown ? field : [])),
        ),
      };
    },
  ),

  "organisation.roster_changed": from(
    { organisationId: text, before: seatSchema, after: seatSchema },
    ({ organisationId, before, after }, { t }, { actorId, subjectId }) => ({
      organisation: [organisationId],
      before: before ? t(`organisations.roles.${before}`) : NONE,
      after: after ? t(`organisations.roles.${after}`) : NONE,
      change: after === null ? (actorId === subjectId ? "left" : "removed") : before === null ? "added" : "role",
    }),
  ),
  "group.created": asStored({ added: count }),
  "group.roster_changed": asStored({ added: count, removed: count }),
  "post.moderated": asStored({ change: text }),
  "file.sharing_changed": from({ added: texts, removed: texts }, ({ added, removed }, _, { actorId }) => {
    const left = actorId !== null && removed.includes(person(actorId));
    const change = added.length > 0 ? "shared" : removed.length > 0 ? "unshared" : NONE;
    return { added: added.length, removed: removed.length, change: left ? "left" : change };
  }),

  "payment.made": (_, entry) => transferIn(entry),
  "payment.reversed": from({ reason: z.enum(reversalReasons) }, ({ reason }, { t }, entry) => ({
    ...transferIn(entry),
    reason: t(`ledger.reasons.${reason}`),
  })),
  "payment.requested": (_, entry) => transferIn(entry),
  "payment.request_closed": from({ status: text }, ({ status }, _, entry) => ({ ...transferIn(entry), status })),
  "account.limits_changed": from({ before: limitsSchema, after: limitsSchema }, ({ before, after }, { t }) => {
    const show = (minutes: number | null) => (minutes === null ? t("audit.words.usualLimit") : showAmount(minutes));
    const change = (limit: keyof typeof before) =>
      before[limit] === after[limit]
        ? NONE
        : t("audit.words.fromTo", { before: show(before[limit]), after: show(after[limit]) });
    return { floor: change("floorMinutes"), ceiling: change("ceilingMinutes") };
  }),

  "personal_data.viewed": from(
    { field: text.optional(), fields: texts.default([]), entry: count.optional() },
    ({ field, fields, entry }, wording) => ({
      what: entry !== undefined ? "networkAddress" : field === "note" ? field : field ? "otherNote" : "contact",
      fields: fieldsIn(wording, fields),
      number: String(entry),
    }),
  ),
  "export.audit": from({ filter: auditFilterSchema }, ({ filter }, { t, dateText }) => ({
    ofMember: filter.memberId !== undefined,
    member: filter.memberId ? [filter.memberId] : [],
    action: filter.action ? t(`audit.actions.${filter.action}`) : NONE,
    since: filter.from ? dateText(filter.from) : NONE,
    before: filter.before ? dateText(filter.before) : NONE,
  })),
  "export.own_data": asStored({ withFiles: flag }),
  "import.members": from(
    { added: count, balanceOnly: count, skipped: count, invited: count, totalMinutes: count },
    ({ totalMinutes, ...counts }) => ({ ...counts, total: showAmount(totalMinutes) }),
  ),
  "import.payments": from(
    { added: count, skipped: count, totalMinutes: count, history: text.nullish() },
    ({ totalMinutes, history, ...counts }) => ({
      ...counts,
      history: history ?? NONE,
      total: showAmount(totalMinutes),
    }),
  ),

  "settings.changed": from({ setting: text, before: z.unknown(), after: z.unknown() }, (details, wording) => {
    const [setting, before] = describeSetting(wording, details.setting, details.before);
    const [, after] = describeSetting(wording, details.setting, details.after);
    return { setting, before, after };
  }),
  "mail.settings_changed": from(
    { before: mailServerSchema, after: mailServerSchema, changed: texts.default([]), dropped: count.default(0) },
    (details, wording) => {
      const [before, after] = [describeMailServer(wording, details.before), describeMailServer(wording, details.after)];
      const change = !details.after ? "off" : !details.before ? "on" : before === after ? "same" : "moved";
      return { change, before, after, dropped: details.dropped, fields: fieldsIn(wording, details.changed) };
    },
  ),
  "mail.tested": from(mailServer, (server, wording) => ({ server: describeMailServer(wording, server) })),
  "master_key.rotated": asStored({ version: count }),
  "master_key.passphrase_changed": asStored({ protected: flag }),
  "personal_data.encrypted": storedFields(),
  "personal_data.decrypted": storedFields(),
  "backup.made": asStored({ withSecrets: flag }),
  "backup.restored": from({ createdAt: z.iso.datetime() }, ({ createdAt }, { dateText }) => ({
    date: dateText(createdAt),
  })),
  "audit.pruned": asStored({ count, through: count }),
};

/** Each is stored as `Model.field`. A member's are told apart, and the others go by their model. */
function storedFields(): Reader {
  return from({ fields: texts }, ({ fields }, wording) => ({
    fields: listOf(
      wording,
      fields.map((name) => {
        const [model = "", field = ""] = name.split(".");
        return wording.t("audit.words.storedField", {
          field: ["Member", "Credential"].includes(model) ? field : model,
        });
      }),
    ),
  }));
}
