import { certificateMaker, DAY } from "./authority.fixture.ts";

const { authority, leaf } = certificateMaker({ keyType: "ec" });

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
