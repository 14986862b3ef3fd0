/** OPAQUE (RFC 9807) with ristretto255, SHA-512 and Argon2id. It is large: a browser loads it only to handle a password. */
import { client, ready, server } from "@serenity-kit/opaque";
import { type Bytes, concat, fromBase64, toBase64 } from "../bytes";
import { AppError } from "../errors";
import { derive } from "./secret";

/** Fixed here, never sent by the server, which could otherwise ask for a cost that is cheap to guess at. */
const keyStretching = { "argon2id-custom": { memory: 65_536, iterations: 3, parallelism: 4 } };

/** The library throws only for a message that does not decode. */
async function decoding<Result>(step: () => Result): Promise<Result> {
  await ready;
  try {
    return step();
  } catch (error) {
    throw error instanceof WebAssembly.RuntimeError ? error : new AppError("malformed");
  }
}

/** One of the member's steps. Plain strings throughout, so that it can cross to a worker. */
export type PasswordStep =
  | { step: "startRegistration" | "startLogin"; password: string }
  | { step: "finishRegistration" | "finishLogin"; password: string; state: string; response: string };

/** `message` goes to the server. `kept` does not: it is the state after a start, and the export key after a finish. */
export type PasswordResult = { message: string; kept: string };

/** Null for a wrong password. */
export function runPasswordStep(input: PasswordStep): Promise<PasswordResult | null> {
  const password = input.password.normalize("NFC");
  return decoding(() => {
    switch (input.step) {
      case "startRegistration": {
        const started = client.startRegistration({ password });
        return { message: started.registrationRequest, kept: started.clientRegistrationState };
      }
      case "finishRegistration": {
        const { state: clientRegistrationState, response: registrationResponse } = input;
        const done = client.finishRegistration({
          password,
          clientRegistrationState,
          registrationResponse,
          keyStretching,
        });
        return { message: done.registrationRecord, kept: done.exportKey };
      }
      case "startLogin": {
        const started = client.startLogin({ password });
        return { message: started.startLoginRequest, kept: started.clientLoginState };
      }
      case "finishLogin": {
        const { state: clientLoginState, response: loginResponse } = input;
        const done = client.finishLogin({ password, clientLoginState, loginResponse, keyStretching });
        return done ? { message: done.finishLoginRequest, kept: done.exportKey } : null;
      }
    }
  });
}

const RISTRETTO_GENERATOR = fromBase64("4vKuCmq8TnGohKlhxQBRX1jjC2qlgt2NtqZZReCNLXY");

/** 252 bits, little-endian, so always below the group's order. */
function scalarFrom(seed: Bytes, use: string): Bytes {
  return derive(seed, use).map((byte, index) => (index === 31 ? byte & 0x0f : byte));
}

/** The OPRF seed, the server's private key, and the public key of the record that stands in for an unknown email. */
function setupFrom(seed: Bytes): string {
  const oprfSeed = concat(derive(seed, "opaque-oprf-1"), derive(seed, "opaque-oprf-2"));
  const standIn = toBase64(concat(oprfSeed, scalarFrom(seed, "opaque-stand-in"), RISTRETTO_GENERATOR));
  return toBase64(concat(oprfSeed, scalarFrom(seed, "opaque-server"), fromBase64(server.getPublicKey(standIn))));
}

/** The server's steps. Every node that has the same seed gives the same answers. */
export function passwordServer(seed: Bytes) {
  let setup: string | undefined;
  const serverSetup = () => (setup ??= setupFrom(seed));
  return {
    register: (userIdentifier: string, registrationRequest: string) =>
      decoding(
        () =>
          server.createRegistrationResponse({ serverSetup: serverSetup(), userIdentifier, registrationRequest })
            .registrationResponse,
      ),

    /** With no record, the response looks like any other and no password fits it. */
    startLogin: (userIdentifier: string, record: Bytes | null, startLoginRequest: string) =>
      decoding(() => {
        const registrationRecord = record && toBase64(record);
        const started = server.startLogin({
          serverSetup: serverSetup(),
          userIdentifier,
          registrationRecord,
          startLoginRequest,
        });
        return { state: started.serverLoginState, response: started.loginResponse };
      }),

    provesPassword: (serverLoginState: string, finishLoginRequest: string) =>
      decoding(() => server.finishLogin({ serverLoginState, finishLoginRequest })).then(
        () => true,
        () => false,
      ),
  };
}
