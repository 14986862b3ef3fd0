import path from "node:path";
import { expect, test } from "vitest";
import { readSettings } from "./settings";

test("needs nothing set, and takes an empty variable as unset", () => {
  expect(readSettings({ DATABASE_URL: "", PORT: "" })).toMatchObject({
    port: 3000,
    host: "127.0.0.1",
    publicUrl: "http://localhost:3000",
    dataDir: path.resolve("data"),
    databaseUrl: undefined,
    requireUnlocked: false,
  });
});

test("derives the public address from the port, and reduces a given one to its origin", () => {
  expect(readSettings({ PORT: "8123" }).publicUrl).toBe("http://localhost:8123");
  expect(readSettings({ PUBLIC_URL: "https://Hours.example.org:443/" }).publicUrl).toBe("https://hours.example.org");
});

test("reads lists, flags and the encryption policy", () => {
  expect(
    readSettings({
      DNS_SERVERS: "127.0.0.1:5353, ::1",
      ENCRYPTION_ENABLED: "false",
      ENCRYPTION_BY_KIND: "message=optional",
    }),
  ).toMatchObject({
    dnsServers: ["127.0.0.1:5353", "::1"],
    encryptionEnabled: false,
    encryptionByKind: { message: "optional" },
  });
});

test.each([
  ["PORT", "eighty"],
  ["PORT", "65536"],
  ["PORT", "80.5"],
  ["PUBLIC_URL", "example.org"],
  ["PUBLIC_URL", "https://example.org/hours"],
  ["DATABASE_URL", "mysql://localhost/hours"],
  ["APP_SECRET", "too short"],
  ["REQUIRE_UNLOCKED", "perhaps"],
  ["ENCRYPTION_BY_KIND", "message=never"],
  ["ENCRYPTION_BY_KIND", "messages=required"],
  ["DNS_SERVERS", "dns.example.org"],
  ["LOG_LEVEL", "loud"],
  ["RATE_LIMITS", "signUp=many"],
  ["TRUST_PROXY", "everyone"],
])("names a bad %s in one line", (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name}: [^\\n]+$`));
});

test("never repeats a secret that it refuses", () => {
  const read = () =>
    readSettings({ APP_SECRET: "hush", DATABASE_URL: "mysql://user:hush@localhost", METRICS_TOKEN: "hush" });
  expect(read).toThrow(/^(?!.*hush)DATABASE_URL.*APP_SECRET.*METRICS_TOKEN/);
});

test("refuses half of the S3 settings", () => {
  expect(() => readSettings({ S3_BUCKET: "hours", S3_ACCESS_KEY_ID: "id" })).toThrow(
    "S3_ENDPOINT, S3_SECRET_ACCESS_KEY",
  );
});
