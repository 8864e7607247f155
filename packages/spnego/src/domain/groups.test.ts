import { ProtocolError } from "@indigojs/core";
import { expect, it, onTestFinished, vi } from "vitest";
import { groupsIn } from "./logon-info.ts";
import { rolesByName } from "./roles.ts";

// Written by Samba's NDR encoder. It has the compressed resource groups that Windows' controllers send, a group that is
// for denial only (1106), and one that is not enabled (2000).
const LOGON_INFO = Buffer.from(
  `ARAIAMzMzMwYAgAAAAAAAAAAAgAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAGAAYABAACAA4ADgAIAAIA
  AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAwAAgAAAAAAUAQAAAECAAADAAAAEAACACACAAAAAAAAAAAAAAAAAAAAAAAABgAIABQAAgAIAAoA
  GAACABwAAgAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAwAAACAAAgAkAAIAAgAAACgAAgADAAAAAAAAAAMAAABhAG4A
  bgAAAAcAAAAAAAAABwAAAEEAbgBuACAA1gBkAGQAAAAAAAAAAAAAAAAAAAADAAAAAQIAAAcAAABRBAAABwAAAFIEAAAQAAAABAAAAAAAAAADAAAA
  RABDADEAAAAFAAAAAAAAAAQAAABDAE8AUgBQAAQAAAABBAAAAAAABRUAAAABAAAAAgAAAAAoa+4DAAAALAACAAcAAAAwAAIAAAAAADQAAgAHAAAg
  AQAAAAEBAAAAAAASAQAAAAUAAAABBQAAAAAABRUAAAAHAAAACAAAAAkAAADQBwAABQAAAAEFAAAAAAAFFQAAAAcAAAAIAAAACQAAANEHAAAEAAAA
  AQQAAAAAAAUVAAAABAAAAAUAAAAGAAAAAgAAALgLAAAHAAAguQsAAAcAACAAAAAA`,
  "base64",
);

it("reads the enabled groups of the user's domain, of other domains and of the service's", () => {
  expect(groupsIn(LOGON_INFO)).toEqual([
    "S-1-5-21-1-2-4000000000-513",
    "S-1-5-21-1-2-4000000000-1105",
    "S-1-18-1",
    "S-1-5-21-7-8-9-2001",
    "S-1-5-21-4-5-6-3000",
    "S-1-5-21-4-5-6-3001",
  ]);
});

it("refuses a list that is cut short", () => {
  // Up to seven bytes at the end are padding.
  for (let size = 0; size < LOGON_INFO.length - 7; size++)
    expect(() => groupsIn(LOGON_INFO.subarray(0, size))).toThrow(ProtocolError);
});

it("remembers a group's name for five minutes, and never a failure", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const lookUp = vi
    .fn()
    .mockRejectedValueOnce(new Error("down"))
    .mockResolvedValueOnce(["Old", undefined])
    .mockResolvedValue(["New"]);
  const rolesOf = rolesByName(lookUp, async () => {});
  const values = async (...sids) => (await rolesOf(sids)).map(({ value }) => value);
  await expect(values("S-1")).rejects.toThrow("down");
  expect([await values("S-1", "S-2"), await values("S-1")]).toEqual([
    ["S-1", "Old", "S-2"],
    ["S-1", "Old"],
  ]);
  vi.advanceTimersByTime(300_000);
  expect(await values("S-1")).toEqual(["S-1", "New"]);
});

it("takes a domain's group to have no name only while the domain answers", async () => {
  const checkDomain = vi.fn().mockRejectedValueOnce(new Error("down"));
  const rolesOf = rolesByName(async () => [], checkDomain);
  expect(await rolesOf(["S-1-18-1", "S-1-5-21-0-0-0-497"])).toHaveLength(2);
  await expect(rolesOf(["S-1-5-21-1-2-3-1105"])).rejects.toThrow("down");
  expect(await rolesOf(["S-1-5-21-1-2-3-1105"])).toHaveLength(1);
});

it("asks a trusted domain before it takes one of its groups to have no name, and then looks again", async () => {
  const [trusted, retired] = ["S-1-5-21-4-5-6", "S-1-5-21-7-8-9"];
  const names = { [trusted]: "PARTNER\\PARTNER" };
  let isDown = true;
  const rolesOf = rolesByName(
    async (sids) => sids.map((sid) => names[sid]),
    async (domain) => {
      if (domain !== "PARTNER") return;
      if (isDown) throw new Error("down");
      names[`${trusted}-1105`] = "PARTNER\\Blocked";
    },
  );
  expect(await rolesOf([`${retired}-1105`])).toHaveLength(1);
  await expect(rolesOf([`${trusted}-1105`])).rejects.toThrow("down");
  isDown = false;
  expect((await rolesOf([`${trusted}-1105`]))[1].value).toBe("PARTNER\\Blocked");
});
