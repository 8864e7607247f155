// Compiles and runs the code in the manual and the READMEs, and follows their links.
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { promisify } from "node:util";
import * as indigo from "indigojs";
import { afterAll, expect, it } from "vitest";
import { published, ROOT } from "../../../scripts/workspace.mjs";
import { calculator, given, scenes, serve } from "./manual.fixture.ts";

const pages = [
  ...["README.md", "SECURITY.md", "CONTRIBUTING.md", "CHANGELOG.md"].map((name) => join(ROOT, name)),
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? join(ROOT, "docs", name) : [])),
  ...published.map(({ folder }) => join(folder, "README.md")),
];
const blocks = pages.flatMap((page) => {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(/^```ts *(.*)\n([\s\S]*?)^```/gm)].map(({ 1: marks, 2: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    return { page, marks, code, name: `${relative(ROOT, page).replace(/\W/g, "-")}-${line}` };
  });
});

const folder = mkdtempSync(join(tmpdir(), "indigo-manual-"));
afterAll(() => rmSync(folder, { recursive: true }));
const node = (...args) =>
  promisify(execFile)(process.execPath, args, { cwd: folder, timeout: 200_000 }).catch((error) => {
    throw new Error(`${error.stdout}${error.stderr}`);
  });

const IMPORTS = {
  indigojs: Object.keys(indigo),
  "./extensions/chunking.js": ["chunking"],
  "./extensions/json.js": ["jsonEncoder"],
  "./extensions/udp.js": ["udpTransport"],
  "@indigojs/conformance": ["encoderSuite", "transportSuite"],
  "@indigojs/store-postgres": ["postgresStore"],
  "@indigojs/store-sqlite": ["sqliteStore"],

  "@indigojs/http-server": ["attachRoute"],
  "@indigojs/trace-viewer": ["openTraceViewer"],
  "node:fs": ["createReadStream", "createWriteStream"],
  "node:stream/promises": ["pipeline"],
};
const TYPES = [
  "Behavior",
  "ConfigSections",
  "DataContract",
  "DataRow",
  "DataSet",
  "Infer",
  "InputOf",
  "Plugin",
  "PolicyImporter",
  "Repeated",
  "TransportSecurity",
];

/** A block as a module. Its own names hide those that it is given. */
async function moduleOf({ page, code }) {
  const own = code.match(/^import .*?;$/gms) ?? [];
  const mentioned = (text) => new Set(text.match(/\w+/g));
  const [words, imported] = [mentioned(code), mentioned(own.join())];
  const wanted = (names) => names.filter((name) => words.has(name) && !imported.has(name));
  const scene = relative(ROOT, page).replaceAll("\\", "/");
  return [
    ...own,
    ...Object.entries(IMPORTS).map(([from, names]) =>
      wanted(names).length > 0 ? `import { ${wanted(names)} } from "${from}";` : "",
    ),
    `import type { ${wanted(TYPES).filter((name) => !(name in indigo))} } from "indigojs";`,
    'import http from "node:http"; import { given, scenes } from "./manual.fixture.js";',
    `{ const { ${wanted(Object.keys({ ...given(), ...(await scenes[scene]?.()) }))} } =`,
    `{ ...given(), ${scene in scenes ? `...(await scenes["${scene}"]())` : ""} }; {`,
    code
      .replace(/^import .*?;$/gms, "")
      .replace(/^export (default )?/gm, "")
      .replaceAll("127.0.0.1:8080", "127.0.0.1:0"),
    "}}",
  ].join("\n");
}

const CONFIG = (address) => `<configuration><system.serviceModel>
  <services><service name="Calculator"><endpoint address="http://127.0.0.1:0/calc" binding="basicHttpBinding" contract="ICalculator"/></service></services>
  <client><endpoint name="NetTcpBinding_ICalculator" address="${address}" binding="basicHttpBinding" contract="ICalculator"/></client>
</system.serviceModel></configuration>`;

it("compiles every block, and runs all that can run here", { timeout: 400_000 }, async () => {
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const address = await serve(calculator, indigo.basicHttp());
  const generated = indigo.generateCode(await indigo.importMetadata(address));
  for (const name of ["client.ts", "contract.ts"]) write(name, generated);
  for (const name of ["app.config", "web.config"]) write(name, CONFIG(address));
  write("backup.tar", "data");
  write("package.json", '{ "type": "module" }');
  symlinkSync(join(import.meta.dirname, "../node_modules"), join(folder, "node_modules"), "junction");
  for (const name of ["extensions", "manual.fixture.ts"])
    cpSync(join(import.meta.dirname, name), join(folder, name), {
      recursive: true,
      filter: (path) => !path.endsWith(".test.ts"),
    });

  const whole = blocks.filter(({ marks }) => !marks.startsWith("from="));
  for (const block of whole) write(`${block.name}.ts`, await moduleOf(block));
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", lib: ["esnext"], skipLibCheck: true };
  write(
    "tsconfig.json",
    JSON.stringify({
      compilerOptions: { ...compilerOptions, types: ["node"], typeRoots: [join(ROOT, "node_modules/@types")] },
    }),
  );
  await node(join(ROOT, "node_modules/typescript/bin/tsc"));

  const runnable = whole.filter(({ marks }) => marks !== "no-run").map(({ name }) => name);
  write(
    "all.js",
    `for (const name of ${JSON.stringify(runnable)})
       await import("./" + name + ".js").then(() => console.log("ran", name), (error) => console.log("FAILED", name, error.message));
     process.exit();`,
  );
  const { stdout } = await node("all.js");
  expect(stdout.match(/^FAILED .*/gm)).toBeNull();
  expect(stdout.match(/(?<=^ran ).*/gm)).toEqual(runnable);
  expect(stdout).toMatch(/^115\.99$.*^2\nOnly 2 left$/ms);
});

it("quotes the examples as they are", () => {
  const quotes = blocks.filter(({ marks }) => marks.startsWith("from="));
  const squeezed = (text) => text.replace(/\s+/g, " ").trim();
  expect(quotes.length).toBeGreaterThan(0);
  for (const { page, marks, code } of quotes)
    expect(squeezed(readFileSync(join(dirname(page), marks.slice("from=".length)), "utf8"))).toContain(squeezed(code));
});

it("links only to what is there", () => {
  const anchorsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(page, "utf8")
        .replace(/^```.*?^```/gms, "")
        .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${relative(ROOT, page)}: ${link}`),
  );
  expect(broken).toEqual([]);
});
