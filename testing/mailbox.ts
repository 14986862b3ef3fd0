import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

type Received = { to: string[]; headers: string; subject: string; body: string };

const fromQuotedPrintable = (encoded: string) =>
  decodeURIComponent(
    encoded
      .replaceAll("=\r\n", "")
      .replaceAll("%", "%25")
      .replace(/=([\dA-F]{2})/g, "%$1"),
  );

function readMail(to: string[], raw: string): Received {
  const headers = raw.slice(0, raw.indexOf("\r\n\r\n")).replaceAll(/\r\n[ \t]/g, " ");
  let body = raw.slice(raw.indexOf("\r\n\r\n") + 4);
  if (/^Content-Transfer-Encoding: quoted-printable/m.test(headers)) body = fromQuotedPrintable(body);
  if (/^Content-Transfer-Encoding: base64/m.test(headers)) body = Buffer.from(body, "base64").toString();
  return { to, headers, subject: /^Subject: (.*)/m.exec(headers)?.[1] ?? "", body };
}

/**
 * An SMTP server on loopback. Give `settings` to `api.mail.save`, on a server whose `DNS_SERVERS` is from `startDns`:
 * with mail on, every new address is looked up.
 */
export async function startMailbox() {
  const credentials = { username: "postmaster-account", password: "smtp-canary-password" };
  const received: Received[] = [];
  const state = { refusing: false };
  const smtp = new SMTPServer({
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ["STARTTLS"],
    closeTimeout: 100,
    onAuth({ username, password }, _session, done) {
      if (username === credentials.username && password === credentials.password) done(null, { user: username });
      else done(new Error("Wrong password"));
    },
    onRcptTo({ address }, _session, done) {
      done(state.refusing ? Object.assign(new Error(`Try ${address} later`), { responseCode: 451 }) : undefined);
    },
    async onData(stream, session, done) {
      received.push(
        readMail(
          session.envelope.rcptTo.map(({ address }) => address),
          await text(stream),
        ),
      );
      done();
    },
  });
  smtp.on("error", () => undefined);
  await once(smtp.listen(0, "127.0.0.1"), "listening");
  const address = smtp.server.address();
  if (!address || typeof address === "string") throw new Error("The mailbox has no port");
  const { port } = address;
  return {
    settings: { host: "127.0.0.1", port, security: "none" as const, sender: "bank@example.test", ...credentials },
    received,
    refuse: (refusing: boolean) => void (state.refusing = refusing),
    close: () => new Promise<void>((resolve) => smtp.close(resolve)),
  };
}
