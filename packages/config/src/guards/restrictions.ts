// IIS's guards other than authorization. Indigo applies none of them itself, but a binding may meet one.
import type { TransportSecurity } from "@indigojs/core/security";
import type { ConfigNode } from "../file/node.ts";
import { isSet, listIn, type Scope, sectionsIn } from "./scopes.ts";

/** A guard that an endpoint does not meet. */
export interface Restriction {
  /** What `handledElsewhere` calls it. */
  readonly name: string;
  readonly node: ConfigNode;
  readonly problem: string;
}

const SECURITY = "system.webServer/security";
const MODULES = ["system.web/httpModules", "system.webServer/modules"];
// These come with Microsoft's project templates, and turn no caller away.
const HARMLESS_MODULES =
  /^(?:System\.Web\.(?:Routing\.UrlRouting|Handlers\.Script|SessionState\.SessionState)Module|System\.ServiceModel\.Activation\.(?:Service)?HttpModule|Microsoft\.ApplicationInsights\.[\w.]+|Microsoft\.AspNet\.TelemetryCorrelation\.\w+)\s*(?:,|$)/;
const SCHEMES = { basicAuthentication: "basic", digestAuthentication: "digest", windowsAuthentication: "windows" };

const anyWithin = (node: ConfigNode, test: (each: ConfigNode) => boolean): boolean =>
  test(node) || node.children.some((child) => anyWithin(child, test));
const denies = (node: ConfigNode): boolean =>
  isSet(node, "allowUnlisted", false) || (node.name === "add" && !isSet(node, "allowed", true));
const isEnabled = (node: ConfigNode): boolean => isSet(node, "enabled", true);

// For each section, whether it turns anyone away.
const SECTIONS: Readonly<Record<string, (node: ConfigNode) => boolean>> = {
  [`${SECURITY}/ipSecurity`]: (node) => anyWithin(node, denies),
  [`${SECURITY}/dynamicIpSecurity`]: (node) => anyWithin(node, isEnabled),
  [`${SECURITY}/requestFiltering`]: ({ children }) =>
    children.some(
      (child) =>
        !/^(?:requestLimits|alwaysAllowed)/.test(child.name) &&
        anyWithin(child, (each) => denies(each) || each.name === "filteringRule"),
    ),
  [`${SECURITY}/authentication/clientCertificateMappingAuthentication`]: isEnabled,
  [`${SECURITY}/authentication/iisClientCertificateMappingAuthentication`]: isEnabled,
  "system.webServer/rewrite": (node) => sectionsIn([{ node, path: [] }], "*/rule").some(divertsCallers),
  "system.webServer/httpRedirect": isEnabled,
  "system.webServer/serverRuntime": (node) => isSet(node, "enabled", false),
  "system.web/httpRuntime": (node) => isSet(node, "enable", false),
  "system.webServer/handlers": blocksServices,
  "system.web/httpHandlers": blocksServices,
};

/** Every section that is looked at here. */
export const RESTRICTING_SECTIONS: readonly string[] = [
  `${SECURITY}/authentication/*`,
  `${SECURITY}/access`,
  "system.web/authentication",
  ...MODULES,
  ...Object.keys(SECTIONS),
];

function divertsCallers(rule: ConfigNode): boolean {
  const type = rule.named("action")[0]?.raw("type") ?? "";
  // A condition on anything but the address looks at who is calling, or how.
  const chooses = sectionsIn([{ node: rule, path: [] }], "conditions/add").some(
    (add) => !/^\{(?:REQUEST_FILENAME|REQUEST_URI|URL|PATH_INFO)\}$/i.test(add.raw("input") ?? ""),
  );
  return (
    !isSet(rule, "enabled", false) &&
    (/^(?:AbortRequest|CustomResponse|Redirect)$/i.test(type) || (chooses && /^Rewrite$/i.test(type)))
  );
}

function blocksServices(handlers: ConfigNode): boolean {
  const isForServices = (node: ConfigNode): boolean => /(?:\*|\.svc)$/i.test(node.raw("path") ?? "");
  const added = handlers.named("add").filter(isForServices);
  const removes = handlers.children.some(
    (node) =>
      node.name === "clear" ||
      (node.name === "remove" && /^svc-|\.svc$/i.test(node.raw("name") ?? node.raw("path") ?? "")),
  );
  return (
    (handlers.attributes.has("accessPolicy") && !listIn(handlers, "accessPolicy").includes("script")) ||
    (removes && !added.some((add) => /\.svc$/i.test(add.raw("path") ?? ""))) ||
    added.some((add) => /Http(?:Forbidden|NotFound|MethodNotAllowed|NotImplemented)Handler/.test(add.raw("type") ?? ""))
  );
}

/** The guards that an endpoint does not meet with this security of its transport. */
export function restrictionsIn(scopes: readonly Scope[], security: readonly TransportSecurity[]): Restriction[] {
  const general = Object.entries(SECTIONS).flatMap(([path, restricts]) =>
    sectionsIn(scopes, path)
      .filter(restricts)
      .map((node) => ({
        name: node.name,
        node,
        problem: `<${node.name}> rejects some callers, and Indigo does not apply it.`,
      })),
  );
  return [...general, ...modulesIn(scopes), ...tlsIn(scopes, security), ...loginIn(scopes, security)];
}

function modulesIn(scopes: readonly Scope[]): Restriction[] {
  return MODULES.flatMap((path) => {
    let added: ConfigNode[] = [];
    for (const node of sectionsIn(scopes, `${path}/*`))
      added =
        node.name === "add"
          ? [...added, node]
          : added.filter((each) => node.name !== "clear" && each.raw("name") !== node.raw("name"));
    return added
      .filter((node) => !HARMLESS_MODULES.test(node.raw("type") ?? ""))
      .map((node) => {
        const name = node.raw("name") ?? "modules";
        return { name, node, problem: `The module ${name} may guard the service, and it does not run.` };
      });
  });
}

function tlsIn(scopes: readonly Scope[], security: readonly TransportSecurity[]): Restriction[] {
  const node = sectionsIn(scopes, `${SECURITY}/access`).findLast((each) => each.attributes.has("sslFlags"));
  const flags = node
    ? listIn(node, "sslFlags").filter((flag) => !["none", "0", "sslnegotiatecert"].includes(flag))
    : [];
  const needsCertificate = flags.some((flag) => !["ssl", "ssl128", "8"].includes(flag));
  const given = security.find(({ http }) => http?.tls)?.http?.tls;
  if (!node || flags.length === 0 || given === "certificate" || (given && !needsCertificate)) return [];
  return [
    {
      name: "access",
      node,
      problem: `<access> requires ${needsCertificate ? "a client certificate" : "TLS"}, and the endpoint's binding does not.`,
    },
  ];
}

function loginIn(scopes: readonly Scope[], security: readonly TransportSecurity[]): Restriction[] {
  const setting = (name: string): ConfigNode | undefined =>
    sectionsIn(scopes, `${SECURITY}/authentication/${name}`).findLast((each) => each.attributes.has("enabled"));
  const asked = security
    .flatMap(({ http }) => http?.authentication?.schemes ?? [])
    .map((scheme) => (["negotiate", "ntlm"].includes(scheme) ? "windows" : scheme));
  const found: Restriction[] = [];
  const add = (node: ConfigNode, problem: string): void => void found.push({ name: "authentication", node, problem });
  const settings = Object.entries(SCHEMES).map(([name, scheme]) => ({ node: setting(name), scheme }));
  for (const { node, scheme } of settings)
    if (node && !isEnabled(node) && asked.includes(scheme))
      add(node, `<${node.name}> is off, and the endpoint's binding asks for it.`);
  const anonymous = setting("anonymousAuthentication");
  const enabled = settings.flatMap(({ node, scheme }) => (node && isEnabled(node) ? scheme : []));
  const logsIn = asked.length > 0 && asked.every((scheme) => enabled.length === 0 || enabled.includes(scheme));
  if (anonymous && !isEnabled(anonymous) && !logsIn)
    add(
      anonymous,
      `<anonymousAuthentication> is off, and the endpoint's binding does not ask for ${enabled.join(" or ") || "HTTP"} authentication. Give it a transport clientCredentialType that does.`,
    );
  const protection = sectionsIn(scopes, `${SECURITY}/authentication/windowsAuthentication/extendedProtection`).at(-1);
  const isBound = security.some(
    ({ options }) => (options as { channelBinding?: string } | undefined)?.channelBinding === "always",
  );
  if (protection && /^require$/i.test(protection.raw("tokenChecking") ?? "") && asked.includes("windows") && !isBound)
    add(
      protection,
      '<extendedProtection> is required. Give the binding <extendedProtectionPolicy policyEnforcement="Always"/>.',
    );
  return found;
}
