import { expect, it } from "vitest";
import { postgresStore } from "./index.ts";

it("refuses an option that it does not have, before it connects", () => {
  expect(() => postgresStore("postgres://127.0.0.1:0/a", { tls: true })).toThrow("has no option tls");
});
