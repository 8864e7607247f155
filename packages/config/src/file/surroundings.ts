// Settings outside <system.serviceModel> that affect a service and are not applied. Access rules are in ../guards.
import { isSet, scopesOf, sectionsIn } from "../guards/scopes.ts";
import type { ConfigNode } from "./node.ts";

interface Rule {
  /** The elements from the section down. */
  readonly path: string;
  readonly why: string;
  /** Whether the element asks for anything. By default it does. */
  readonly matters?: (node: ConfigNode) => boolean;
}

const IIS = "is an IIS setting, and Indigo does not apply it.";

const RULES: readonly Rule[] = [
  {
    path: "system.web/authentication",
    why: IIS,
    matters: (node) => !/^(?:none|windows|)$/i.test(node.raw("mode") ?? ""),
  },
  { path: "system.web/identity", why: IIS, matters: (node) => isSet(node, "impersonate", true) },
  {
    path: "system.webServer/security/requestFiltering/requestLimits",
    why: "is an IIS setting. Use the binding's maxReceivedMessageSize instead.",
  },
  { path: "system.webServer/rewrite", why: IIS },
  { path: "system.net/defaultProxy", why: "is not read. Set HTTP_PROXY and HTTPS_PROXY, or a binding's proxyAddress." },
  {
    path: "system.net/settings/servicePointManager",
    why: "is not read. A client consults only the revocation lists in crlFile.",
    matters: (node) => isSet(node, "checkCertificateRevocationList", true),
  },
  { path: "system.transactions/*", why: "is not read. Give transactionManager() its timeoutMs and maxTimeoutMs." },
];

/** Warns of those that the file has, for the whole site or in a `<location>`. */
export function warnOfSurroundings(root: ConfigNode, keeper: ConfigNode): void {
  for (const { path, why, matters } of RULES) {
    for (const node of sectionsIn(scopesOf(root), path))
      if (matters?.(node) ?? true)
        keeper.report("warning", `The <${node.name}> of <${path.split("/")[0]}> ${why}`, node);
  }
}
