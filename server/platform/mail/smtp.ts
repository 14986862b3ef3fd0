import { createTransport } from "nodemailer";
import * as z from "zod";
import { AppError } from "@/protocol/errors";
import type { MailServer } from "../db/generated/client";

export type RenderedMail = { senderName: string; subject: string; text: string };

const timeoutMs = 15_000;

const failureSchema = z.object({ code: z.string().optional(), message: z.string() });

/** A mail server's own words often quote the recipient, so only the kind of failure goes any further. */
function describeFailure(error: unknown): AppError {
  const { code = "", message = "" } = failureSchema.safeParse(error).data ?? {};
  if (["EAUTH", "ENOAUTH"].includes(code)) return new AppError("mail_sign_in_refused");
  if (["EENVELOPE", "EMESSAGE"].includes(code)) return new AppError("mail_rejected");
  const isTls = code === "ETLS" || (code === "ESOCKET" && /certificate|SSL|TLS/.test(message));
  return new AppError(isTls ? "mail_insecure" : "mail_unreachable");
}

/** @throws AppError with one of the `mail_` codes. */
export async function sendBySmtp(server: MailServer, to: string, { senderName, subject, text }: RenderedMail) {
  const transport = createTransport({
    host: server.host,
    port: server.port,
    secure: server.security === "tls",
    requireTLS: server.security === "startTls",
    ignoreTLS: server.security === "none",
    auth: server.username ? { user: server.username, pass: server.password ?? "" } : undefined,
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
    dnsTimeout: timeoutMs,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  const from = { name: senderName, address: server.sender };
  try {
    // As an object, the recipient is one address whatever it holds. As text, a comma would start a second.
    await transport.sendMail({
      from,
      to: { name: "", address: to },
      subject,
      text,
      headers: { "Auto-Submitted": "auto-generated" },
    });
  } catch (error) {
    throw describeFailure(error);
  } finally {
    transport.close();
  }
}
