import { expect, it } from "vitest";
import { Seals } from "./seals.ts";

it("opens a text once, for its addressee, and only as its sender's", () => {
  const [ann, bob, eve] = [new Seals(), new Seals(), new Seals()];
  const sealed = ann.seal(bob.name, "pässword");
  expect(Buffer.from(sealed, "base64").includes("ssword")).toBe(false);
  expect(() => eve.open(ann.name, sealed)).toThrow();
  expect(() => bob.open(ann.name, eve.seal(bob.name, "forged"))).toThrow();
  expect(bob.open(ann.name, sealed)).toBe("pässword");
  expect(() => bob.open(ann.name, sealed)).toThrow("a duplicate");
  // PostgreSQL's longest name of a channel.
  expect(ann.name.length).toBeLessThanOrEqual(63);
});
