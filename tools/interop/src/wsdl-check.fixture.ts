// Checks an imported WSDL against judges that share no code with Indigo: the TypeScript compiler and xmllint.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeXmlText } from "@indigojs/xml";
import { basicHttp, exportMetadata, generateCode, sampleOf, textEncoder, XmlElement } from "indigojs";
import { BUILD, run } from "./peers.fixture.ts";

export const XMLLINT = { name: "xmllint", probe: ["xmllint", "--version"], install: "apt-get install libxml2-utils" };

const XSD = "http://www.w3.org/2001/XMLSchema";
const TSC = fileURLToPath(new URL("../../../node_modules/typescript/bin/tsc", import.meta.url));
const SAMPLES = [{ depth: 0 }, {}, { depth: 5, variant: 1 }, { depth: 4, variant: 7 }];

export const scratchPath = (name) => join(BUILD, "wsdl", name);

/** An empty folder from which `indigojs` resolves. */
export function scratch(name) {
  const folder = scratchPath(name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Writes `[fileName, text]` pairs into a scratch folder, and returns the path of the first. */
export function saveDocuments(name, documents) {
  const folder = scratch(name);
  for (const [file, text] of documents) writeFileSync(join(folder, file), text);
  return join(folder, documents[0][0]);
}

/** Exports a contract on basicHttp into a scratch folder, and returns the path of its WSDL. */
export function saveWsdl(name, contract) {
  const documents = exportMetadata({ endpoints: [{ contract, binding: basicHttp(), address: "http://127.0.0.1:9/" }] });
  return saveDocuments(
    name,
    documents.map(({ fileName, text }) => [fileName, text]),
  );
}

/** Writes the generated code, and gives its path. */
export function writeCode(description, folder, options = {}) {
  writeFileSync(join(folder, "client.ts"), generateCode(description, options));
  return join(folder, "client.ts");
}

export function compile(files) {
  const flags =
    "--ignoreConfig --strict --noEmit --skipLibCheck --noUnusedLocals --verbatimModuleSyntax --target es2023 --module nodenext --types node";
  return run([process.execPath, TSC, ...flags.split(" "), ...files], { timeout: 280_000 });
}

async function settled(value) {
  if (value?.[Symbol.asyncIterator]) {
    const chunks = [];
    for await (const chunk of value) chunks.push(...chunk);
    return new Uint8Array(chunks);
  }
  if (value instanceof XmlElement) return `{${value.namespace}}${value.localName}`;
  if (value?.body?.elements) return value.body.elements().map(String);
  if (Array.isArray(value)) return Promise.all(value.map(settled));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(
    await Promise.all(Object.entries(value).map(async ([key, item]) => [key, await settled(item)])),
  );
}

/** Sends samples of every request and reply through an encoder. Each gives what was sent, what was read, and its XML. */
export async function* roundTrips(contracts, readers = contracts) {
  const encoder = textEncoder({ soap: "1.1", addressing: "none" }).createEncoder();
  const operationsOf = (all) => all.flatMap((contract) => [...contract.operations, ...contract.callbacks]);
  const twins = operationsOf(readers);
  for (const [index, operation] of operationsOf(contracts).entries()) {
    for (const side of operation.reply ? ["request", "reply"] : ["request"]) {
      for (const options of SAMPLES) {
        const format = operation[side];
        const what = `${operation.name} ${side} ${JSON.stringify(options)}`;
        try {
          const sent = sampleOf(format, options);
          const { bytes } = encoder.encode(format.toMessage(sent));
          const read = twins[index][side].fromMessage(encoder.decode(bytes));
          const message = encoder.decode(bytes);
          const literal = format.use === "literal" && format.style !== "rpc";
          const elements = literal
            ? [...message.body.elements(), ...[...message.headers].map((header) => header.element)]
            : [];
          yield { what, sent: await settled(sent), read: await settled(read), elements };
        } catch (cause) {
          throw new Error(`${what}: ${cause.message}`, { cause });
        }
      }
    }
  }
}

/** The schemas of a WSDL and of the files that it leads to, as the service published them. */
function schemasOf(entry) {
  const beside = readdirSync(dirname(entry))
    .filter((name) => name.endsWith(".xsd"))
    .map((name) => join(dirname(entry), name));
  const files = new Set([entry]);
  const schemas = [];
  for (const file of files) {
    const root = XmlElement.parse(decodeXmlText(readFileSync(file)).replace(/<!DOCTYPE[^>[]*(\[.*?\]\s*)?>/s, ""));
    const own = root.is("schema", XSD)
      ? [root]
      : root.elements("types").flatMap((types) => types.elements("schema", XSD));
    schemas.push(...own);
    for (const link of [root, ...own].flatMap((parent) => parent.elements())) {
      const location = link.attribute("schemaLocation") ?? link.attribute("location");
      if (link.localName === "import" && !location) for (const other of beside) files.add(other);
      if (location && existsSync(resolve(dirname(file), location))) files.add(resolve(dirname(file), location));
    }
  }
  return schemas;
}

/** Validates elements against a service's own schemas. It throws with what xmllint says. */
export async function validate(entry, elements, folder, ambiguous = []) {
  const groups = new Map();
  for (const schema of schemasOf(entry)) {
    const namespace = schema.attribute("targetNamespace") ?? "";
    groups.set(namespace, [...(groups.get(namespace) ?? []), schema]);
  }
  const xml = "http://www.w3.org/XML/1998/namespace";
  const lang = `<schema xmlns="${XSD}" targetNamespace="${xml}"><attribute name="lang" type="language"/></schema>`;
  if (!groups.has(xml)) groups.set(xml, [XmlElement.parse(lang)]);
  const fileOf = (namespace) => `ns${[...groups.keys()].indexOf(namespace)}.xsd`;
  const node = (name, attributes, children = []) => new XmlElement(name, XSD, { prefix: "xs", attributes, children });
  const link = (namespace) => node("import", { ...(namespace && { namespace }), schemaLocation: fileOf(namespace) });
  for (const [namespace, schemas] of groups) {
    // xmllint needs a location for each import, and one file for each namespace. Nothing else is changed.
    const includes = schemas.map((schema, index) => {
      const kept = schema.elements().filter(({ localName }) => localName !== "import" && localName !== "include");
      for (const type of kept.filter((child) => ambiguous.includes(child.attribute("name")))) {
        const any = node("any", { minOccurs: "0", maxOccurs: "unbounded", processContents: "lax" });
        type.children.splice(0, Infinity, node("sequence", {}, [any]), ...type.elements("attribute"));
      }
      schema.children.splice(
        0,
        Infinity,
        ...[...groups.keys()].filter((other) => other !== namespace).map(link),
        ...kept,
      );
      writeFileSync(join(folder, `${index}-${fileOf(namespace)}`), `${schema}`);
      return node("include", { schemaLocation: `${index}-${fileOf(namespace)}` });
    });
    writeFileSync(
      join(folder, fileOf(namespace)),
      `${node("schema", namespace ? { targetNamespace: namespace } : {}, includes)}`,
    );
  }
  writeFileSync(
    join(folder, "all.xsd"),
    `${node("schema", { targetNamespace: "urn:all" }, [...groups.keys()].map(link))}`,
  );
  const files = [...new Set(elements.map(String))].map((text, index) => {
    writeFileSync(join(folder, `${index}.xml`), text);
    return `${index}.xml`;
  });
  if (files.length === 0) return 0;
  const report = await run(["xmllint", "--nonet", "--noout", "--schema", "all.xsd", ...files], { cwd: folder }).catch(
    ({ cause }) => cause,
  );
  if (typeof report === "string") return files.length;
  const more = [...report.stderr.matchAll(/complex type '(\w+)': The content model is not determinist/g)].map(
    ([, name]) => name,
  );
  if (more.length > 0 && ambiguous.length === 0) {
    // xmllint refuses the whole schema for one ambiguous type, so that type's children are checked one by one.
    console.warn(
      `${basename(entry)}: the schema's own ${more} is ambiguous, so the order of its children is not checked.`,
    );
    return validate(entry, elements, folder, more);
  }
  const lines = report.stderr
    .split("\n")
    .filter((line) => !/ validates$|fails to validate$|Skipping import/.test(line));
  throw new Error(`xmllint refuses samples of ${basename(entry)} in ${folder}:\n${lines.slice(0, 12).join("\n")}`);
}
