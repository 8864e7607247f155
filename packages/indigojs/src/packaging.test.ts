import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { publint } from "publint";
import { expect, it } from "vitest";

const PACKAGES = new URL("../../", import.meta.url);

it.each(readdirSync(PACKAGES))("%s is ready to publish, once built", async (name) => {
  const { messages } = await publint({ pkgDir: fileURLToPath(new URL(name, PACKAGES)), level: "warning", pack: false });
  expect([messages, existsSync(new URL(`${name}/README.md`, PACKAGES))]).toEqual([[], true]);
});
