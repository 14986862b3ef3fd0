import { isIP } from "node:net";
import path from "node:path";
import * as z from "zod";
import { encryptionModeSchema } from "@/protocol/community-settings";
import { kinds } from "@/protocol/sealed/registry";
import { OperatorError } from "../system/errors";
import { rateLimitsSchema } from "./rate-limits";
import { trustProxySchema } from "./trust-proxy";

const text = () => z.string().optional();

function whole(least: number, most: number, fallback: number) {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int(error).min(least, error).max(most, error).prefault(fallback);
}

const flag = () => z.stringbool({ error: "must be true or false" });

function oneOf<const Name extends string>(...names: [Name, ...Name[]]) {
  return z.enum(names, { error: `must be one of ${names.join(", ")}` });
}

const splitList = (value: string) =>
  value
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

const list = (item: z.ZodType<string, string>) => z.string().transform(splitList).pipe(z.array(item)).prefault("");

const secret = () => z.string().min(32, "must have at least 32 characters").optional();

const webAddress = () => z.url({ protocol: /^https?$/, error: "must start with http:// or https://", abort: true });

function isDnsServer(value: string): boolean {
  const withPort = /^(?:\[(.+)\]|([\d.]+)):\d{1,5}$/.exec(value);
  return isIP(withPort?.[1] ?? withPort?.[2] ?? value) !== 0;
}

const kindNames = kinds.map(({ name }) => name);

const modesByKind = list(
  z.string().regex(/^\w+=(required|optional|off)$/, "must look like message=optional,document=off"),
)
  .transform((pairs): unknown => Object.fromEntries(pairs.map((pair) => pair.split("="))))
  .pipe(z.record(z.string(), encryptionModeSchema))
  .refine(
    (modes) => Object.keys(modes).every((name) => kindNames.includes(name)),
    `must name only these kinds: ${kindNames.join(", ")}`,
  );

/** Every setting, each read from the variable of the same name in capitals. docs/configuration.md is generated from the descriptions. */
export const settingsSchema = z.object({
  port: whole(1, 65_535, 3000).describe("The port to serve on."),
  host: z.string().prefault("127.0.0.1").describe("The address to serve on. `0.0.0.0` is every interface."),
  publicUrl: webAddress()
    .refine((url) => new URL(url).href === `${new URL(url).origin}/`, "must have no path, like https://example.org")
    .transform((url) => new URL(url).origin)
    .optional()
    .describe("The address that members open, without a path. Unset: `http://localhost:PORT`."),
  dataDir: z.string().prefault("./data").describe("The folder for everything that an install stores."),
  trustProxy: trustProxySchema.describe(
    "The proxies whose `X-Forwarded-For` is believed: see [the client's address](requests.md#the-clients-address).",
  ),

  databaseUrl: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "must start with postgresql://")
    .optional()
    .describe("Your own PostgreSQL, 15 or later. Unset: the embedded one."),
  databasePoolSize: whole(2, 500, 10).describe("The most connections that a node uses for queries."),

  appSecret: secret().describe(
    "Covers cookies, password sign-in and the email index. Unset: generated under `DATA_DIR`.",
  ),
  masterKey: text().describe("Covers personal data at rest and assisted custody. Unset: generated under `DATA_DIR`."),
  masterPassphraseFile: text().describe("A file that holds the passphrase of a master key that is kept under one."),
  requireUnlocked: flag()
    .prefault("false")
    .describe("Refuse to start without the master key, rather than start locked."),

  encryptionEnabled: flag().optional().describe("Overrides the admin's master switch for end-to-end encryption."),
  encryptionByKind: modesByKind.describe(
    "Overrides the admin's policy for the kinds named, as in `message=optional,document=off`.",
  ),

  s3Bucket: text().describe("Keep files in this bucket. Unset: under `DATA_DIR`."),
  s3Endpoint: webAddress().optional().describe("The address of the S3-compatible service, without the bucket."),
  s3Region: z.string().prefault("us-east-1").describe("The region that requests are signed for."),
  s3AccessKeyId: text().describe("The access key for the bucket."),
  s3SecretAccessKey: text().describe("Its secret."),

  dnsServers: list(z.string().refine(isDnsServer, "must list IP addresses, each with an optional port")).describe(
    "Resolvers for checking that an email domain takes mail, with commas between. Unset: the system's.",
  ),

  logLevel: oneOf("debug", "info", "warn", "error", "silent")
    .prefault("info")
    .describe("`debug`, `info`, `warn`, `error` or `silent`."),
  logFormat: oneOf("json", "pretty").optional().describe("`json` or `pretty`. Unset: pretty on a terminal, else JSON."),
  slowRequestMs: whole(1, 3_600_000, 1000).describe("A request that takes longer is flagged in the log."),
  metricsToken: z
    .string()
    .min(16, "must have at least 16 characters")
    .optional()
    .describe("The bearer token for `/metrics`. Unset: no metrics are served."),

  rateLimits: rateLimitsSchema.describe(
    "Changes to the rate limits, as `name=count/seconds` with commas between. [Limits](limits.md) names them.",
  ),
});

/** Variables by name, as in `process.env`. */
export type Environment = Record<string, string | undefined>;

/** `dataDir` is absolute, and `publicUrl` an origin with no closing slash. */
export type Settings = z.infer<typeof settingsSchema> & { publicUrl: string };

/** `publicUrl` is read from `PUBLIC_URL`. */
export const variableFor = (setting: string) => setting.replace(/[A-Z]/g, "_$&").toUpperCase();

/**
 * An empty variable counts as unset.
 * @throws OperatorError that names each bad setting.
 */
export function readSettings(environment: Environment): Settings {
  const given = Object.keys(settingsSchema.shape).map((name) => [name, environment[variableFor(name)] || undefined]);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const faults = new Set(
      parsed.error.issues.map(({ path, message }) => `${variableFor(String(path[0]))}: ${message}`),
    );
    throw new OperatorError([...faults].join("; "));
  }
  const settings = parsed.data;
  const storage = ["s3Bucket", "s3Endpoint", "s3AccessKeyId", "s3SecretAccessKey"] as const;
  const missing = storage.filter((name) => !settings[name]);
  if (missing.length > 0 && missing.length < storage.length) {
    throw new OperatorError(`S3 storage also needs ${missing.map(variableFor).join(", ")}.`);
  }
  return {
    ...settings,
    dataDir: path.resolve(settings.dataDir),
    publicUrl: settings.publicUrl ?? new URL(`http://localhost:${settings.port}`).origin,
  };
}
