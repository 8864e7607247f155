import { constants, createCipheriv, createPrivateKey, publicEncrypt, randomBytes } from "node:crypto";
import { alice } from "@indigojs/testing/rsa-certificates";
import { expect, it } from "vitest";
import { decrypt, unwrapKey } from "./cipher.ts";
import { pSha1 } from "./keys.ts";
import { suiteNamed } from "./suites.ts";

it("computes P_SHA-1 as OpenSSL does", () => {
  // openssl kdf -keylen 50 -kdfopt digest:SHA1 -kdfopt secret:secret -kdfopt seed:seed TLS1-PRF
  const expected =
    "5d55432bdfe9b93a813acc932adf0f297815d1c83166a983ea042d410665dfa19268d99774fd6f3fc5433f0465e765c49b85";
  expect(pSha1(Buffer.from("secret"), Buffer.from("seed"), 50).toString("hex")).toBe(expected);
  expect(pSha1(Buffer.from("secret"), Buffer.from("seed"), 24, 19).toString("hex")).toBe(expected.slice(38, 86));
});

it.each([
  ["arbitrary padding", [9, 9, 3], "thirteen byte"],
  ["no padding", [9, 9, 0], undefined],
  ["more padding than a block", [9, 9, 17], undefined],
])("reads CBC with %s", (_name, padding, text) => {
  const [key, iv] = [randomBytes(32), randomBytes(16)];
  const block = createCipheriv("aes-256-cbc", key, iv).update(
    Buffer.concat([Buffer.from("thirteen byte"), Buffer.from(padding)]),
  );
  expect(decrypt(suiteNamed("Basic256").cipher, key, Buffer.concat([iv, block]))?.toString()).toBe(text);
});

it("gives a steady key that fits nothing for each fault in RSA 1.5 padding", () => {
  const [suite, key] = [suiteNamed("Basic256Rsa15"), randomBytes(32)];
  const unwrapped = (change) => {
    const block = Buffer.concat([Buffer.from([0, 2]), Buffer.alloc(221, 7), Buffer.from([0]), key]);
    const wrapped = publicEncrypt({ key: alice.cert, padding: constants.RSA_NO_PADDING }, Object.assign(block, change));
    return unwrapKey(suite, createPrivateKey(alice.key), wrapped);
  };
  expect(unwrapped({})).toEqual(key);
  for (const change of [{ 0: 1 }, { 1: 1 }, { 2: 0 }, { 222: 0 }, { 223: 1 }]) {
    expect(unwrapped(change)).not.toEqual(key);
    expect(unwrapped(change)).toEqual(unwrapped(change));
    expect(unwrapped(change)).toHaveLength(32);
  }
});
