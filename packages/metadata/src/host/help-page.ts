import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import { type ExportEndpoint, endpointNames } from "../export/export.ts";
import { escapeText, tag, xmlDocument } from "../export/markup.ts";
import { signatureOf } from "../signature.ts";
import { HelpTypes, wrap } from "./help-types.ts";

const DISCO = "http://schemas.xmlsoap.org/disco/";
const STYLE = `:root{color-scheme:light dark}
body{font:16px/1.5 system-ui,sans-serif;max-width:60rem;margin:2rem auto;padding:0 1rem}
code,pre{font:.9em ui-monospace,monospace;overflow-wrap:anywhere}
pre{background:#8882;padding:.75rem 1rem;border-radius:6px;white-space:pre-wrap}
table{border-collapse:collapse;width:100%}th,td{text-align:left;padding:.4rem 1rem .4rem 0;border-bottom:1px solid #8884}
dt{margin-top:1.2rem;font-weight:600}dd{margin-left:1.5rem}p{white-space:pre-line}dd p{margin:.3rem 0}
.members{table-layout:fixed}.members td{padding-block:.2rem;vertical-align:top}`;

const forShell = (text: string): string => (/^[\w.:/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function operationList(operations: readonly OperationDescription[], types: HelpTypes): string {
  const items = operations.map(
    (operation) =>
      `<dt>${wrap("code", signatureOf(operation))}</dt><dd>${wrap("p", operation.definition.documentation)}${types.operation(operation)}</dd>`,
  );
  return `<dl>\n${items.join("\n")}\n</dl>`;
}

function contractSection({ name, definition, operations, callbacks }: ServiceContract, types: HelpTypes): string {
  const back = callbacks.length > 0 ? `<h3>Callbacks</h3>\n${operationList(callbacks, types)}` : "";
  return `${wrap("h2", name)}${wrap("p", definition.documentation)}\n${operationList(operations, types)}${back}`;
}

/** The part of the help page that is the same at every address: operations and types. */
export function contractsHelp(endpoints: readonly Pick<ExportEndpoint, "contract">[]): string {
  const contracts = [...new Set(endpoints.map(({ contract }) => contract))];
  const types = new HelpTypes(contracts.flatMap(({ operations, callbacks }) => [...operations, ...callbacks]));
  return [...contracts.map((contract) => contractSection(contract, types)), types.section()].join("\n");
}

/** The DISCO document, by which Visual Studio gets from the help page to the WSDL. */
export function discoDocument(address: string): string {
  const reference = tag("contractRef", { ref: `${address}?wsdl`, docRef: address, xmlns: `${DISCO}scl/` });
  return xmlDocument(tag("discovery", { xmlns: DISCO }, [reference]));
}

/** The page that a browser gets at a service's address. It has no script, and loads nothing. */
export function helpPage(
  name: string,
  address: string,
  endpoints: readonly ExportEndpoint[],
  contracts: string,
): string {
  const names = endpointNames(endpoints);
  const rows = endpoints.map(
    ({ address: its, binding, contract }, index) =>
      `<tr>${wrap("td", names[index])}<td>${wrap("code", its)}</td>${wrap("td", `${binding}`)}${wrap("td", contract.name)}</tr>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${wrap("title", name)}
<link rel="alternate" type="text/xml" href="${escapeText(address)}?disco">
<style>${STYLE}</style>
</head>
<body>
${wrap("h1", name)}
<p>This is a SOAP service. To make a typed client for it, run this in a project that has Indigo installed:</p>
${wrap("pre", `npx --no-install indigo generate ${forShell(address)} --out client.ts`)}
<p>Other tools can read its <a href="?wsdl">WSDL</a>, which also comes as <a href="?singleWsdl">a single file</a>.</p>
<h2>Endpoints</h2>
<table>
<tr><th>Name</th><th>Address</th><th>Binding</th><th>Contract</th></tr>
${rows.join("\n")}
</table>
${contracts}
</body>
</html>
`;
}
