// Finds every public function that takes options, and misspells each option at each depth.

import { join } from "node:path";
import { ServiceDescription } from "@indigojs/metadata";
import * as postgres from "@indigojs/store-postgres";
import * as sqlite from "@indigojs/store-sqlite";
import * as indigo from "indigojs";
import ts from "typescript";
import { expect, it } from "vitest";
import * as viewer from "../tools/trace-viewer/src/index.ts";

const root = join(import.meta.dirname, "..");
const ENTRIES = ["packages/indigojs", "packages/store-postgres", "packages/store-sqlite", "tools/trace-viewer"];
const all = { ...indigo, ...postgres, ...sqlite, ...viewer };
const { t } = indigo;

const Ping = indigo.serviceContract({ name: "IPing", operations: { Ping: indigo.operation() } });
const service = indigo.implement(Ping, { Ping() {} });
const binding = indigo.wsHttp({ security: "none" });
const address = "http://127.0.0.1:0/";
const config = await indigo.loadConfig("indigo.json", { content: "{}", onWarning() {} });
const description = new ServiceDescription({
  contracts: [],
  endpoints: [],
  types: [],
  elements: [],
  warnings: [],
});
const router = () => new indigo.Router({ routes: [{ to: { address, binding } }] });

// The arguments ahead of the options, and for a method the object that has it.
const AHEAD = {
  authorize: ["authenticated"],
  Binding: [binding.elements],
  checkConfig: ["app.config"],
  createClient: [Ping],
  DialogManager: [new indigo.Port({ binding })],
  EndpointAddress: [address],
  EventPublisher: [Ping],
  exportMetadata: [{ contracts: [Ping] }],
  Fault: ["No"],
  FaultError: ["No"],
  faultContract: [t.string],
  generateCode: [description],
  implement: [Ping, { Ping() {} }],
  importMetadata: ["a.wsdl"],
  jsonGateway: [indigo.createClient(Ping, { address, binding })],
  loadConfig: ["app.config"],
  ManagedHost: [root],
  MessageHeader: [new indigo.XmlElement("A", "urn:a")],
  messageCredential: ["username"],
  messageSecurity: ["username"],
  openTraceViewer: [[]],
  postgresResource: ["postgres://127.0.0.1:1/a"],
  postgresStore: ["postgres://127.0.0.1:1/a"],
  sampleOf: [t.string],
  ServiceHost: [service],
  sqliteStore: [":memory:"],

  subscribe: [Ping],
  transaction: [async () => {}],
  withLogging: [binding],
  "Binding.buildChannelFactory": [binding, "request-reply"],
  "Binding.buildChannelListener": [binding, "request-reply", address],
  "Binding.with": [binding],
  "Configuration.addressesOf": [config],
  "Configuration.createClient": [config, Ping],
  "Configuration.createHost": [config, service],
  "Configuration.createPort": [config, "main"],
  "Configuration.createRouter": [config],
  "Port.createRequestChannel": [new indigo.Port({ binding }), address],
  "Port.createSendChannel": [new indigo.Port({ binding }), address],
  "Router.addEndpoint": [router()],
  "ServiceDescription.createClient": [description],
  "ServiceDescription.endpoint": [description],
  "ServiceHost.addEndpoint": [new indigo.ServiceHost(service)],
  "t.anyElement": [t],
  "t.enum": [t],
  "t.flags": [t],
  "t.list": [t, t.string],
  "t.map": [t, t.string, t.string],
  "t.restrict": [t, t.string],
};
// The parts that the functions above are built from. Indigo makes their options itself.
const PARTS =
  /^(?:AcceptLoop|Connection|ReadLoop|Message(?:Receiver|Sender)|ReconnectingChannel|XmlElement|ServiceEndpoint|ServiceDescription|presetBinding|securityParts|\w+Type|(?:Data|Fault|Message)Contract|ElementMessage)$/;
const OPTIONS = /(?:Options|Definition|Init|Choice|Restriction)\b/;
// These belong to other libraries, or are values and not options.
const OPAQUE =
  /^(?:ssl|cookies|store|inbox|members|operations|callbacks|handlers|input|out|headers|body|contracts|env|values|sections|policyImporters|includes|deferred|presets|signatures|version|detail|faultCode|subcodes|faults|callback|extends|restricts|type|contract|service|security|proxySecurity|output|requestElement|replyElement|parameters)$/;

const { options: compilerOptions } = ts.getParsedCommandLineOfConfigFile(join(root, "tsconfig.json"), {}, ts.sys);
const files = ENTRIES.map((folder) => join(root, folder, "src/index.ts"));
const program = ts.createProgram(files, compilerOptions);
const checker = program.getTypeChecker();

function* signatures() {
  for (const exported of files.flatMap((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  )) {
    const { name } = exported;
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const type = checker.getTypeOfSymbol(symbol);
    if (name in all && !PARTS.test(name))
      for (const each of [...type.getCallSignatures(), ...type.getConstructSignatures()].slice(0, 1))
        yield [name, each];
    const methods = Object.keys(AHEAD).filter((key) => key.startsWith(`${name}.`));
    for (const key of methods) {
      const owner = name === "t" ? type : checker.getDeclaredTypeOfSymbol(symbol);
      yield [key, checker.getTypeOfSymbol(owner.getProperty(key.split(".")[1])).getCallSignatures()[0]];
    }
  }
}

const alternatives = (type) => (type.isUnion() ? type.types : [type]);
const isOwn = (symbol) => symbol.declarations?.every((each) => !each.getSourceFile().fileName.includes("node_modules"));
const isRequiredMethod = (symbol) => symbol.flags & ts.SymbolFlags.Method && !(symbol.flags & ts.SymbolFlags.Optional);

/** Each option of a type, as its path and a function that puts a misspelling of it into an object. */
function* optionsOf(type, depth = 0) {
  for (const each of alternatives(checker.getBaseConstraintOfType(type) ?? type)) {
    if (checker.isArrayType(each)) {
      for (const [path, make] of optionsOf(checker.getTypeArguments(each)[0], depth)) yield [path, () => [make()]];
      continue;
    }
    const properties = each.getProperties();
    const isValue =
      !(each.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) ||
      each.isClass() ||
      each.getCallSignatures().length > 0 ||
      !properties.every(isOwn);
    if (depth > 0 && (isValue || (properties.length > 1 && properties.some(isRequiredMethod)))) continue;
    for (const property of properties.filter(isOwn)) {
      const { name } = property;
      const middle = name.length >> 1;
      yield [[name], () => ({ [name.slice(0, middle + 1) + name.slice(middle)]: true })];
      if (OPAQUE.test(name) && !(name === "body" && depth > 0)) continue;
      for (const [path, make] of optionsOf(checker.getTypeOfSymbol(property), depth + 1))
        yield [[name, ...path], () => ({ [name]: make() })];
    }
  }
}

const cases = [...signatures()].flatMap(([name, { parameters }]) => {
  const text = (parameter) => parameter.valueDeclaration?.type?.getText() ?? "";
  const parameter = parameters.find(
    (each) => OPTIONS.test(text(each)) && !/^(?:Call|Error)Options|^SecurityError|=>/.test(text(each)),
  );
  const options = parameter ? [...optionsOf(checker.getTypeOfSymbol(parameter))] : [];
  return parameter ? [[name, parameters.indexOf(parameter), options]] : [];
});

function call(name, options) {
  const ahead = AHEAD[name] ?? [];
  if (name.includes(".")) return ahead[0][name.split(".")[1]](...ahead.slice(1), options);
  return /^[A-Z]/.test(name) ? new all[name](...ahead, options) : all[name](...ahead, options);
}

it("finds the options", () => {
  const paths = cases.flatMap(([name, , options]) => options.map(([path]) => `${name} ${path.join(".")}`));
  expect(paths).toEqual(
    expect.arrayContaining([
      "ServiceHost credentials.checkCertificate",
      "ServiceHost behaviors.allows",
      "Router routes.match.header.text",
      "Router routes.backups.credentials.ca",
      "wsSecurity secureConversation.layout",
      "Configuration.createHost credentials.checkPassword",
    ]),
  );
  expect(paths.length).toBeGreaterThan(1000);
});

it.each(cases)("%s refuses each misspelt option, and names the right one", async (name, position, options) => {
  expect((AHEAD[name] ?? []).length - Number(name.includes("."))).toBe(position);
  expect(options.length).toBeGreaterThan(0);
  const missed = [];
  for (const [path, make] of options) {
    const error = await (async () => void (await call(name, make())))().catch((thrown) => thrown);
    if (!(error instanceof indigo.ConfigurationError && error.message.endsWith(`Did you mean ${path.at(-1)}?`)))
      missed.push(`${path.join(".")}: ${error?.message.slice(0, 100)}`);
  }
  expect(missed).toEqual([]);
});
