// A call as a command and as code. Passwords, tokens and headers' values are left to environment variables.
import { jsonOfReceived } from "@indigojs/contract";
import { XmlElement } from "@indigojs/xml";
import type { Snippets } from "./api.ts";
import type { Draft } from "./draft.ts";
import type { Target } from "./target.ts";

const quoted = (text: string): string => (/^[\w.:/@,=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
const text = (value: unknown): string =>
  JSON.stringify(value).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
const isName = (name: string): boolean => /^[A-Za-z_$][\w$]*$/.test(name) && name !== "__proto__";
const access = (name: string): string => (isName(name) ? `.${name}` : `[${text(name)}]`);
const variableOf = (header: string): string => `HEADER_${header.toUpperCase().replace(/\W/g, "_")}`;

function enclosed(open: string, items: readonly string[], close: string): string {
  const line = items.join(", ");
  if (line.length < 60 && !line.includes("\n")) return open === "{" && line ? `{ ${line} }` : open + line + close;
  return `${open}\n${items.map((item) => `  ${item.replaceAll("\n", "\n  ")},\n`).join("")}${close}`;
}

/** A value as an expression, or nothing if it has a shared object or a message in it, which no literal can express. */
async function literalOf(root: unknown, imports: Set<string>): Promise<string | undefined> {
  const seen = new Set<object>();
  let possible = true;
  const use = (name: string): string => imports.add(name) && name;
  const write = async (value: unknown): Promise<string> => {
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "string") return text(value);
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : `${value}`;
    if (value instanceof Date) return `${use("exactDateTime")}(${text(await jsonOfReceived(value))})`;
    if (value instanceof Uint8Array) return `Buffer.from(${text(await jsonOfReceived(value))}, "base64")`;
    if (value instanceof XmlElement) return `${use("XmlElement")}.parse(${text(`${value}`)})`;
    possible &&= seen.size < seen.add(value).size;
    if (!possible) return "";
    if (value instanceof Map) return `new Map(${await write([...value])})`;
    if (Array.isArray(value)) return enclosed("[", await Promise.all(value.map(write)), "]");
    possible &&= Object.getPrototypeOf(value) === Object.prototype;
    const entries = Object.entries(value).map(
      async ([key, item]) => `${isName(key) ? key : `[${text(key)}]`}: ${await write(item)}`,
    );
    return enclosed("{", await Promise.all(entries), "}");
  };
  const code = await write(root);
  return possible ? code : undefined;
}

export async function snippetsOf(target: Target, draft: Draft): Promise<Snippets> {
  const { typed, endpoint, operation, httpHeaders, soapHeaders } = draft;
  const address = typed.address || target.address;
  const user = typed.user || target.user;
  const headerNames = [...new Set([...(target.headerNames ?? []), ...Object.keys(httpHeaders)])];
  const soapVariables = soapHeaders.map((_, index) => `SOAP_HEADER_${index + 1}`);
  const variables = [
    ...(user ? ["INDIGO_PASSWORD"] : []),
    ...(typed.token ? ["INDIGO_TOKEN"] : []),
    ...headerNames.map(variableOf),
    ...soapVariables,
  ];
  const needs = variables.length > 0 ? [`Set ${variables.join(", ")} first.`] : [];

  const json = typed.input.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, "$1");
  const words = ["npx", "--no-install", "indigo", "call", target.source, operation.key, json];
  words.push("--endpoint", endpoint.name, ...(target.flags ?? []));
  if (address) words.push("--address", address);
  if (user) words.push("--user", user);
  const command = [
    ...words.map(quoted),
    ...headerNames.map((name) => `-H ${quoted(`${name}: `)}"$${variableOf(name)}"`),
    ...soapVariables.map((name) => `--soap-header "$${name}"`),
  ].join(" ");

  const imports = new Set(["createClient"]);
  const env = (name: string): string => `process.env.${name} ?? ""`;
  const [, domain, username] = /^(?:([^\\]*)\\)?(.*)$/s.exec(user ?? "") ?? [];
  const credentials = [
    ...(domain ? [`domain: ${text(domain)}`] : []),
    ...(user ? [`username: ${text(username)}`, "password: process.env.INDIGO_PASSWORD"] : []),
    ...(typed.token ? ["token: process.env.INDIGO_TOKEN"] : []),
  ];
  const callbacks = endpoint.contract.callbacks.map(({ key, definition }) => {
    const body =
      definition.output || definition.out ? '{ throw new Error("Return a result here."); }' : "console.log(input)";
    return `${isName(key) ? key : `[${text(key)}]`}: (input) => ${body}`;
  });
  const settings = [
    "...endpoint",
    ...(address ? [`address: ${text(address)}`] : []),
    ...(credentials.length > 0 ? [`credentials: ${enclosed("{", credentials, "}")}`] : []),
    ...(callbacks.length > 0 ? [`callbacks: ${enclosed("{", callbacks, "}")}`] : []),
  ];
  const options = [];
  if (headerNames.length > 0) {
    const entries = headerNames.map((name) => `${text(name)}: ${env(variableOf(name))}`);
    imports.add("httpHeaders").add("Properties");
    options.push(`properties: new Properties().set(httpHeaders, ${enclosed("{", entries, "}")})`);
  }
  if (soapVariables.length > 0) {
    imports.add("XmlElement");
    const items = soapVariables.map((name) => `XmlElement.parse(${env(name)})`);
    options.push(`headers: ${enclosed("[", items, "]")}`);
  }
  let input = await literalOf(draft.input, imports);
  if (input === undefined) {
    imports.add("fromJson");
    const format = `endpoint.contract.operations.find(({ key }) => key === ${text(operation.key)})!.request`;
    input = `fromJson(${format}, JSON.parse(${text(json)})) as never`;
  }
  const args = options.length > 0 ? `${input}, ${enclosed("{", options, "}")}` : input === "{}" ? "" : input;
  // Of the flags of `call`, only --identity is unknown to `generate`.
  const flags = (target.flags ?? []).filter((word, index, all) => ![word, all[index - 1]].includes("--identity"));
  const generate = [target.source, ...flags];
  const typescript = [
    `// client.ts is written by: npx --no-install indigo generate ${generate.map(quoted).join(" ").replace(/\s/g, " ")} --out client.ts`,
    ...needs.map((line) => `// ${line}`),
    `import { ${[...imports].sort().join(", ")} } from "indigojs";`,
    'import { endpoints } from "./client.js";',
    "",
    `const endpoint = endpoints${access(endpoint.name)};`,
    `const client = createClient(endpoint.contract, ${settings.length > 1 ? enclosed("{", settings, "}") : "endpoint"});`,
    `const result = await client${access(operation.key)}(${args});`,
    "console.log(result);",
    "await client.$close();",
    "",
  ];
  return { command: [...needs.map((line) => `# ${line}`), command].join("\n"), typescript: typescript.join("\n") };
}
