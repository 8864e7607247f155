// Reads a folder of real configuration files: INDIGO_CORPUS=<folder with config/> npm run interop -- config-corpus
// Their addresses are other people's, so nothing is opened.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { checkConfig } from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const folder = process.env.INDIGO_CORPUS && resolve(process.env.INDIGO_CORPUS, "config");
const names = folder && existsSync(folder) ? readdirSync(folder) : [];

if (names.length === 0) it.skip("real configuration files: set INDIGO_CORPUS to the folder that has config/");

const VARIANTS = [
  (text) => `\ufeff${text}`,
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => text.replace(/\r?\n/g, "\r\n"),
  (text) => text.replace("<system.serviceModel>", "$&<!-- <services/> -->"),
  (text) => text.replace(/<configuration>/, '<configuration xmlns="urn:any">'),
  (text) => text.replaceAll('="false"', '="False"'),
];

it.each(names)("%s: each endpoint has a stack or a reason, however the file is saved", async (name) => {
  const text = readFileSync(join(folder, name), "utf8").replace(/^\ufeff/, "");
  const scratch = mkdtempSync(join(tmpdir(), "indigo-corpus-"));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const file = join(scratch, name);
  const reportOn = (content) => {
    writeFileSync(file, content);
    return checkConfig(file);
  };
  const report = await reportOn(text);
  expect(report.mistakes).toEqual([]);
  const listed = text.replace(/<!--.*?-->|<(behaviors|standardEndpoints)>.*?<\/\1>/gs, "").match(/<endpoint\s/g) ?? [];
  expect(report.endpoints.length).toBeGreaterThanOrEqual(listed.length);
  for (const { supported, elements, reason } of report.endpoints)
    expect(supported ? elements.at(-1) : reason).toMatch(
      supported ? /Transport$/ : /^.+:\d+: .*(?:not supported|cannot be served|neither built in|has no)/,
    );
  const lower = (value) => JSON.stringify(value).toLowerCase();
  for (const vary of VARIANTS) expect(lower(await reportOn(vary(text)))).toBe(lower(report));
});
