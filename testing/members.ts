import { signIn } from "../client/auth/sign-in";
import { signUp, tokenIn } from "../client/auth/sign-up";
import { createConnection, type Connection } from "../client/connection";
import { connect } from "../client/node-connection";
import type { Session } from "../client/session";
import type { CommunitySettings } from "../protocol/community-settings";

export const testPassword = "a password for tests";

export const emailOf = (name: string) => `${name.toLowerCase().replace(/[^a-z0-9]+/g, "-")}@example.test`;

type Host = {
  baseUrl: string;
  /** Nothing once the community has its first admin. */
  setUpLink(): Promise<string | null | undefined>;
  query(sql: string, values: unknown[]): Promise<unknown>;
};

type Device = { connection?: Connection; email?: string; password?: string };

/** Members who come in as anyone does: by the set-up link, the sign-up and the sign-in of the real client. */
export function membersOf(host: Host) {
  const sessions: Session[] = [];
  const recoveryKeys = new Map<string, string>();
  const cookies = new WeakMap<Connection["storage"], { name: string; value: string }>();
  let admin: Promise<Session> | undefined;

  function connectDevice(wrap?: (send: typeof fetch) => typeof fetch) {
    const device = connect(host.baseUrl, async (...request) => {
      const response = await fetch(...request);
      const [, name, value = ""] = /^([^=]+\.session)=([^;]*)/.exec(response.headers.get("set-cookie") ?? "") ?? [];
      if (name) cookies.set(device.storage, { name, value });
      return response;
    });
    return wrap ? createConnection({ ...device, fetch: wrap(device.fetch) }) : device;
  }

  async function configure(settings: Partial<CommunitySettings>) {
    await host.query(`UPDATE "Community" SET settings = settings || $1`, [JSON.stringify(settings)]);
  }

  async function register(
    name: string,
    { connection = connectDevice(), ...given }: Device & Partial<Parameters<typeof signUp>[1]>,
  ) {
    const { session, recoveryKey } = await signUp(connection, {
      name,
      email: emailOf(name),
      password: testPassword,
      ...given,
    });
    sessions.push(session);
    recoveryKeys.set(name, recoveryKey);
    return session;
  }

  async function signInAs(name: string, { connection = connectDevice(), ...given }: Device = {}) {
    const session = await signIn(connection, { email: emailOf(name), password: testPassword, ...given });
    sessions.push(session);
    return session;
  }

  async function setUp() {
    const link = await host.setUpLink();
    if (!link) return signInAs("Admin");
    const session = await register("Admin", { setUp: { token: tokenIn(link), communityName: "Test Community" } });
    await host.query(`UPDATE "Community" SET settings = $1 || settings`, [JSON.stringify({ signUp: "open" })]);
    return session;
  }

  const theAdmin = () => (admin ??= setUp());

  return {
    connect: connectDevice,
    configure,
    admin: theAdmin,
    async join(name: string, options: Parameters<typeof register>[1] = {}) {
      await theAdmin();
      return register(name, options);
    },
    signIn: signInAs,
    /** The session cookie that the server last gave this device. */
    cookieOf: ({ storage }: Session) => cookies.get(storage),
    recoveryKeyOf: (name: string) => recoveryKeys.get(name),
    /** From here on, the devices so far send only what the test has them send. */
    async quieten() {
      for (const session of sessions) session.close();
      // Twice round, since one device's chores can make some for another. One that is signed out has none.
      for (const { keyrings } of [...sessions, ...sessions]) await keyrings.upkeep().catch(() => undefined);
    },
    closeSessions: () => sessions.splice(0).forEach((session) => session.close()),
  };
}
