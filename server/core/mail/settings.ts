import * as z from "zod";
import { AppError } from "@/protocol/errors";
import type { MailServerInput } from "@/protocol/mail/server";
import { unlessLocked } from "@/server/platform/at-rest/unless-locked";
import { transact } from "@/server/platform/db/client";
import type { MailServer } from "@/server/platform/db/generated/client";
import { sendBySmtp } from "@/server/platform/mail/smtp";
import { audit } from "../audit/record";
import type { Context, MemberContext } from "../context/context";
import { renderMail } from "./render";

const failureSchema = z
  .enum(["mail_unreachable", "mail_insecure", "mail_sign_in_refused", "mail_rejected", "internal"])
  .catch("internal");

const route = (server: Pick<MailServer, "host" | "port" | "security"> | null) =>
  server && { host: server.host, port: server.port, security: server.security };

/** The password never leaves the server. */
export async function readMailSettings({ db, masterKey }: Context) {
  const [saved, waiting, failing] = await Promise.all([
    db.mailServer.findFirst(),
    db.outgoingMail.count(),
    db.outgoingMail.findFirst({
      where: { lastFailure: { not: null } },
      orderBy: { createdAt: "desc" },
      select: { lastFailure: true },
    }),
  ]);
  const server = unlessLocked(
    () =>
      saved && { ...saved, password: undefined, username: saved.username ?? "", hasPassword: saved.password !== null },
  );
  return {
    locked: masterKey.locked,
    server: server.locked ? null : server.value,
    waiting,
    lastFailure: failing && failureSchema.parse(failing.lastFailure),
  };
}

export async function saveMailServer(ctx: Context, { username, password, ...input }: MailServerInput): Promise<void> {
  await transact(ctx.db, async (tx) => {
    const saved = await tx.mailServer.findFirst();
    const [before, after] = [route(saved), route(input)];
    const keepsPassword = username !== "" && password === undefined;
    if (keepsPassword && JSON.stringify(before) !== JSON.stringify(after)) {
      throw new AppError("mail_password_needed", {}, { password: "mail_password_needed" });
    }
    const data = {
      ...input,
      username: username || null,
      password: keepsPassword ? undefined : (username && password) || null,
    };
    await tx.mailServer.upsert({ where: { singleton: true }, create: data, update: data });
    const changed = (["sender", "username", "password"] as const).filter(
      (field) => data[field] !== undefined && data[field] !== (saved?.[field] ?? null),
    );
    await audit(tx, ctx, { action: "mail.settings_changed", details: { before, after, changed } });
  });
}

/** Forgets the credentials, and the mail that was waiting. */
export async function turnMailOff(ctx: Context): Promise<void> {
  await transact(ctx.db, async (tx) => {
    const before = route(await tx.mailServer.findFirst());
    if (!before) return;
    await tx.mailServer.deleteMany();
    const dropped = await tx.outgoingMail.deleteMany();
    await audit(tx, ctx, { action: "mail.settings_changed", details: { before, after: null, dropped: dropped.count } });
  });
}

/** To the admin's own address, and not through the queue, so that they see at once what went wrong. */
export async function sendTestMail(ctx: MemberContext): Promise<{ to: string }> {
  const server = await ctx.db.mailServer.findFirst();
  if (!server) throw new AppError("mail_off");
  await ctx.rateLimiter.consume("mail", ctx.viewer.memberId);
  const admin = await ctx.db.member.findUniqueOrThrow({ where: { id: ctx.viewer.memberId } });
  const to = admin.email ?? server.sender;
  await audit(ctx.db, ctx, { action: "mail.tested", details: route(server) ?? {} });
  await sendBySmtp(server, to, await renderMail(ctx, "test", admin, {}));
  return { to };
}
