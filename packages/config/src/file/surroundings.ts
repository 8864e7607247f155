// Settings outside <system.serviceModel> on which a service's security or delivery may rest. Indigo applies none.
import type { ConfigNode } from "./node.ts";

interface Rule {
  /** The elements from the section down. */
  readonly path: string;
  readonly why: string;
  /** Whether the element asks for anything. By default it does. */
  readonly matters?: (node: ConfigNode) => boolean;
}

const IIS = "is IIS's, and Indigo does not apply it.";
const MODULES = "is .NET code, and does not run. Write what guards the service as a behavior of the host.";

const isTrue = (node: ConfigNode, name: string): boolean => /^true$/i.test(node.raw(name) ?? "");
const adds = (node: ConfigNode): boolean => node.named("add").length > 0 || node.attributes.has("configSource");

const RULES: readonly Rule[] = [
  { path: "system.web/authorization", why: IIS },
  { path: "system.web/authentication", why: IIS, matters: (node) => !/^none$/i.test(node.raw("mode") ?? "") },
  { path: "system.web/identity", why: IIS, matters: (node) => isTrue(node, "impersonate") },
  { path: "system.web/httpModules", why: MODULES, matters: adds },
  { path: "system.webServer/authorization", why: IIS },
  { path: "system.webServer/security/*", why: IIS },
  { path: "system.webServer/rewrite", why: IIS },
  { path: "system.webServer/modules", why: MODULES, matters: adds },
  { path: "system.net/defaultProxy", why: "is not read. Set HTTP_PROXY and HTTPS_PROXY, or a binding's proxyAddress." },
  {
    path: "system.net/settings/servicePointManager",
    why: "is not read. Only the revocation lists in crlFile are consulted.",
    matters: (node) => isTrue(node, "checkCertificateRevocationList"),
  },
  { path: "system.transactions/*", why: "is not read. Give transactionManager() its timeoutMs and maxTimeoutMs." },
];

/** Warns of those that the file has, for the whole site or in a `<location>`. */
export function warnOfSurroundings(root: ConfigNode, keeper: ConfigNode): void {
  for (const { path, why, matters } of RULES) {
    const names = path.split("/");
    let nodes = [root, ...root.named("location")];
    for (const name of names) nodes = nodes.flatMap((node) => (name === "*" ? node.children : node.named(name)));
    for (const node of nodes)
      if (matters?.(node) ?? true) keeper.report("warning", `The <${node.name}> of <${names[0]}> ${why}`, node);
  }
}
