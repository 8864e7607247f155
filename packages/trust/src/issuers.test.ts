import { expect, it } from "vitest";
import { defaultIssuers, withSystemIssuers } from "./issuers.ts";

const node = (stores) => ({ rootCertificates: ["public"], getCACertificates: stores && ((name) => stores[name]) });

it("adds the system's issuers to Node's own and its extra ones", () => {
  const tls = node({ bundled: ["public"], default: ["public", "extra"], system: ["public\n", "company"] });
  expect([withSystemIssuers(tls), defaultIssuers(tls)]).toEqual(Array(2).fill(["public", "extra", "company"]));
});

it.each([
  ["cannot read the system's", undefined, ["public"]],
  ["has the system's already", { bundled: ["public"], default: ["public", "own"], system: ["own"] }, ["public", "own"]],
  ["has been told to trust others", { bundled: ["public"], default: ["chosen"], system: ["company"] }, ["chosen"]],
])("leaves the choice to a Node that %s", (_, stores, trusted) => {
  expect([withSystemIssuers(node(stores)), defaultIssuers(node(stores))]).toEqual([undefined, trusted]);
});
