/** An account as it was first stored. Should any of this fail, existing members could no longer sign in. */
import { hkdfSync } from "node:crypto";
import { expect, test } from "vitest";
import example from "@/docs/accounts-example.json";
import { fromBase64, toBase64 } from "../bytes";
import { decrypt, importInputKey } from "../crypto/cobblestone";
import { passwordServer, runPasswordStep } from "../crypto/opaque";
import { decryptVault, unwrapAccountKey } from "./account-key";
import { parseRecoveryKey } from "./recovery-key";

const { password, communityId, memberId } = example;

test("the password gives the same export key, so the cost and the server's set-up have not changed", async () => {
  const server = passwordServer(fromBase64(example.opaqueSeed));
  const started = await runPasswordStep({ step: "startLogin", password });
  const { state, response } = await server.startLogin(memberId, fromBase64(example.passwordRecord), started.message);
  const finished = await runPasswordStep({ step: "finishLogin", password, state: started.kept, response });
  expect(finished.kept).toBe(example.exportKey);
  expect(await server.provesPassword(state, finished.message)).toBe(true);
});

test("the recovery key opens the vault, but not as another member's or in place of the password", async () => {
  const key = parseRecoveryKey(example.recoveryKey);
  const accountKey = await unwrapAccountKey(example, key, example.recoveryWrap);
  expect([key.proof, toBase64(accountKey)]).toEqual([example.recoveryProof, example.accountKey]);
  expect(await decryptVault(example, accountKey, example.vault)).toEqual(example.content);

  const another = { communityId, memberId: crypto.randomUUID() };
  await expect(decryptVault(another, accountKey, example.vault)).rejects.toThrow("verification_failed");
  const misused = unwrapAccountKey(example, { ...key, purpose: "password-wrap" }, example.recoveryWrap);
  await expect(misused).rejects.toThrow("verification_failed");
});

test("the boxes are as docs/accounts.md describes them", async () => {
  async function open(box: string, material: Uint8Array, purpose: string) {
    const label = `quiet-hours/v1/${purpose}`;
    const context = Buffer.from(
      [label, communityId, memberId].map((part) => `\0\0\0${String.fromCharCode(part.length)}${part}`).join(""),
    );
    const key = await importInputKey(new Uint8Array(hkdfSync("sha256", material, "", label, 32)));
    expect(fromBase64(box)[0]).toBe(1);
    return decrypt(key, context, fromBase64(box).subarray(1));
  }
  const accountKey = await open(example.passwordWrap, fromBase64(example.exportKey), "password-wrap");
  expect(JSON.parse(Buffer.from(await open(example.vault, accountKey, "vault")).toString())).toEqual(example.content);
});
