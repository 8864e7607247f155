import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { afterAll, expect, it } from "vitest";
import { indigo } from "../terminal.fixture.ts";

const folder = mkdtempSync(join(tmpdir(), "indigo-dialogs-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function dialogs(...args) {
  const { code, out, err } = await indigo("dialogs", ...args);
  return { code, text: out + err };
}

it("lists, shows and discards, while another process has the store", async () => {
  const path = join(folder, "a.db");
  await using store = sqliteStore(path);
  const lease = await store.create({
    side: "service",
    id: "urn:a",
    address: "net.tcp:/orders",
    protocol: "",
    state: '{"n":1}',
    lifetimeMs: 1,
  });
  const put = Array.from({ length: 152 }, (_, index) => ({
    box: "in" as const,
    number: index + 1,
    text: `<m${index + 1}/>`,
    answers: 0,
    attempts: 0,
  }));
  await lease.write({
    protocol: "",
    put,
    setAside: put.slice(2).map((message) => ({ ...message, reason: "No\nstock \u001b[2J" })),
  });

  const { text } = await dialogs(path);
  expect(text).toMatch(/urn:a +service +net\.tcp:\/orders +yes +2 +0 /);
  expect(text).toMatch(/150 +urn:a +service +in 152 .* No stock \\u001b\[2J\n/);
  expect(await dialogs(path, "--show", "2")).toEqual({ code: 0, text: "<m4/>\n" });
  expect(await dialogs(path, "--discard", "2")).toEqual({ code: 0, text: "Discarded 2.\n" });
  expect(await dialogs(path, "--show", "2")).toEqual({
    code: 2,
    text: expect.stringContaining("No set-aside message has the key 2"),
  });
  expect(JSON.parse((await dialogs(path, "--json")).text)).toMatchObject({
    dialogs: [{ state: { n: 1 } }],
    setAside: { length: 149 },
  });
});

it("makes no store at a path that was mistyped", async () => {
  const path = join(folder, "typo.db");
  expect(await dialogs(path)).toEqual({ code: 4, text: expect.stringContaining(path) });
  expect(existsSync(path)).toBe(false);
});
