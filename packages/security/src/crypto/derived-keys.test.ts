import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { expect, it } from "vitest";
import { freshKey, receivedKey, signingKey } from "./derived-keys.ts";
import { deriveKey } from "./keys.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const secrets = [randomBytes(32), randomBytes(32)];

it("signs with one key for each secret, and encrypts with a new one each time", () => {
  const keys = (derive) => new Set([...secrets, ...secrets].map((secret) => hex(derive(secret, 24).key)));
  expect([keys(signingKey).size, keys(freshKey).size]).toEqual([2, 4]);
  const { nonce, key } = signingKey(secrets[0], 16);
  expect(hex(key)).toBe(hex(deriveKey(secrets[0], nonce, 16)));
});

it("never answers with a key that was kept for other terms", () => {
  const nonces = ["a", "b"].map((text) => Buffer.from(text));
  const terms = fc.tuple(
    ...[secrets, nonces, [24, 32], [0, 24], [undefined, "", "x"]].map((each) => fc.constantFrom(...each)),
  );
  fc.assert(
    fc.property(terms, (args) => hex(receivedKey(...args)) === hex(deriveKey(...args))),
    { numRuns: 2000 },
  );
});
