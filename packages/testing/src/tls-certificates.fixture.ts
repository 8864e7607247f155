import { generate } from "selfsigned";

const DAY = 86_400_000;

async function make(name, options) {
  const made = await generate([{ name: "commonName", value: name }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - 2 * DAY),
    ...options,
  });
  return { cert: made.cert, key: made.private };
}

const authority = (name) =>
  make(name, {
    extensions: [
      { name: "basicConstraints", cA: true, critical: true },
      { name: "keyUsage", keyCertSign: true, cRLSign: true },
    ],
  });

const leaf = (name, ca, options) =>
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

const [root, otherRoot] = await Promise.all([authority("Test root"), authority("Other root")]);

/** The authority that the tests trust, and one that they do not. */
export const [ca, caKey, otherCa] = [root.cert, root.key, otherRoot.cert];

/** Certificates with their keys. `service` and `renewed` are for localhost and 127.0.0.1, and `named` for orders.test. */
export const [service, renewed, named, alice, stranger, expired] = await Promise.all([
  leaf("localhost", root),
  leaf("localhost", root),
  leaf("orders.test", root),
  leaf("alice", root),
  leaf("alice", otherRoot),
  leaf("localhost", root, { notAfterDate: new Date(Date.now() - DAY) }),
]);
