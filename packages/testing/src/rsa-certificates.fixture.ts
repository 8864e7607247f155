import { generate } from "selfsigned";

const DAY = 86_400_000;

async function make(name, options) {
  const subject = [
    { name: "organizationName", value: "Indigo tests" },
    { name: "commonName", value: name },
  ];
  const times = { notBeforeDate: new Date(Date.now() - 2 * DAY) };
  const made = await generate(subject, { keySize: 2048, algorithm: "sha256", ...times, ...options });
  return { cert: made.cert, key: made.private };
}

const authority = (name) =>
  make(name, {
    extensions: [
      { name: "basicConstraints", cA: true, critical: true },
      { name: "keyUsage", keyCertSign: true, cRLSign: true },
    ],
  });

/** An RSA certificate, which is the only kind that WS-Security has. */
export const issue = (name, ca, options) =>
  make(name, {
    ca,
    extensions: [
      { name: "basicConstraints", cA: false },
      { name: "extKeyUsage", serverAuth: true, clientAuth: true },
      {
        name: "subjectAltName",
        altNames: [{ type: 2, value: name }, ...(name === "localhost" ? [{ type: 7, ip: "127.0.0.1" }] : [])],
      },
    ],
    ...options,
  });

// The second has the name of the first, and another key.
export const [root, otherRoot] = await Promise.all([authority("Test root"), authority("Test root")]);
export const ca = root.cert;

/** `service` is for localhost and 127.0.0.1. */
export const [service, alice, bob, stranger, expired] = await Promise.all([
  issue("localhost", root),
  issue("alice", root),
  issue("bob", root),
  issue("alice", otherRoot),
  issue("alice", root, { notAfterDate: new Date(Date.now() - DAY) }),
]);

export const ALICE = "CN=alice, O=Indigo tests";
