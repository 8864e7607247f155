import { certificateMaker, DAY } from "./authority.fixture.ts";

const { authority, leaf } = certificateMaker({ keySize: 2048 }, [{ name: "organizationName", value: "Indigo tests" }]);

/** Issues an RSA certificate, which is the only kind that WS-Security has. */
export const issue = leaf;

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
