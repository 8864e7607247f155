import { type Binding, type CallerIdentity, type Credentials, httpRequestLine, plainHttp } from "@indigojs/core";
import type { TransportSecurity } from "@indigojs/core/security";
import type { Behavior } from "@indigojs/service-model";
import { transportSecurityOf } from "../bindings.ts";
import { type ConfigNode, describe } from "../file/node.ts";
import { AUTHORIZATION_SECTIONS, type Authorization, authorizationIn } from "./authorization.ts";
import { type Restriction, restrictionsIn } from "./restrictions.ts";
import { covers, liesBelow, type Position, type Scope, scopesOf, sectionsIn } from "./scopes.ts";
import { GUARD_SECTIONS } from "./sections.ts";

/** What the guards of a file mean for one endpoint. */
export interface Verdict {
  /** Why it cannot be hosted. */
  readonly obstacles: readonly string[];
  /** Applies the rules of authorization, if there are some. */
  readonly behavior?: Behavior | undefined;
  /** Present when those rules name roles: what to say if nothing gives callers their roles. */
  readonly needsRoles?: string | undefined;
  /** Whether, with these credentials, a Windows domain gives callers those roles. */
  readonly hasRoles?: ((credentials: Credentials) => boolean) | undefined;
}

const NEEDS_CLAIMS =
  "<authorization> names roles, and only Windows callers have roles automatically. Give the host claimsOf.";
const NEEDS_NAMES =
  "<authorization> names roles. Give the host claimsOf, or get the callers' groups from the domain: run on Windows without passwordOf, or pass credentials: { winbind: true }. With a keytab alone, write each group as its SID.";

/** What IIS and ASP.NET put between a caller and the HTTP endpoints of a file. */
export class Guards {
  readonly #scopes: readonly Scope[];
  readonly #handled: readonly string[];

  /** @param handled The names of the guards that something else stands in for. */
  constructor(root: ConfigNode, handled: readonly string[]) {
    this.#scopes = scopesOf(root);
    this.#handled = handled;
  }

  /** Whether any part of the site is closed to anyone. */
  get closesAnything(): boolean {
    return this.#scopes.some((scope) => this.#closes(scope, []));
  }

  /** Whether a `<location>` covers this path. */
  hasLocationFor(path: string): boolean {
    return this.#covering({ address: "", path }).some((scope) => scope.path.length > 0);
  }

  /** Whether anyone at all could ask for a document, or call an endpoint whose transport has this security. */
  isOpen(position: Position, verb: "get" | "post", security: readonly TransportSecurity[]): boolean {
    const scopes = this.#covering(position);
    return (
      this.#doubts(position, security).length + this.#unmet(scopes, security).length === 0 &&
      this.#authorization(scopes)?.admits(undefined, verb) !== false
    );
  }

  /** @param takesRules Whether the endpoint can run a behaviour, as a host's can. */
  judge(position: Position, binding: Binding, takesRules: boolean): Verdict {
    if (!isHttp(binding)) return { obstacles: [] };
    const scopes = this.#covering(position);
    const security = transportSecurityOf(binding);
    const unmet = this.#unmet(scopes, security);
    const isPlain = binding.get(plainHttp) === true;
    for (const { node } of this.#scopes.filter(
      (scope) =>
        isPlain && liesBelow(scope, position) && (this.#closes(scope, security) || this.#takesRulesAway(scope)),
    ))
      unmet.push({
        name: "location",
        node,
        problem: `<location path="${node.raw("path")}"> guards a part of a web endpoint. Guard those operations with authorize().`,
      });
    const rules = this.#authorization(scopes);
    const obstacles = (): string[] => [
      ...unmet.filter(({ name }) => name !== "location" || !this.#handled.includes(name)).map(obstacleOf),
      ...this.#doubts(position, security),
    ];
    if (rules === undefined) return { obstacles: obstacles() };
    // A WebSocket begins with a GET.
    const verbs = binding.transport.schemes.includes("ws") ? (["post", "get"] as const) : (["post"] as const);
    const admits = (identity: CallerIdentity | undefined): boolean =>
      verbs.every((verb) => rules.admits(identity, verb));
    const add = (problem: string): number => unmet.push({ name: "authorization", node: rules.node, problem });
    const mode = sectionsIn(scopes, "system.web/authentication")
      .findLast((each) => each.attributes.has("mode"))
      ?.raw("mode");
    if (!takesRules) add("<authorization> cannot be applied to a router or a port.");
    else if (!admits(undefined) && !identifiesCallers(binding))
      add(
        "<authorization> refuses anonymous callers, and the endpoint's binding does not authenticate callers. Give it a clientCredentialType.",
      );
    else if (/^(?:Forms|Passport)$/i.test(mode ?? "") && !this.#handled.includes("authentication"))
      unmet.push({
        name: "authentication",
        node: rules.node,
        problem: `<authorization> refers to users of ${mode} authentication, which Indigo does not support.`,
      });
    const byWindows = hasWindowsCallers(binding);
    return {
      obstacles: obstacles(),
      behavior: {
        allows({ context: { identity, message } }) {
          const method = isPlain ? message.properties.get(httpRequestLine)?.method : undefined;
          return method ? rules.admits(identity, method.toLowerCase()) : admits(identity);
        },
        allowsSession: admits,
      },
      needsRoles: rules.roles.length > 0 ? at(rules.node, byWindows ? NEEDS_NAMES : NEEDS_CLAIMS) : undefined,
      hasRoles: (credentials) => byWindows && knowsGroups(credentials, rules.roles),
    };
  }

  #covering(position: Position): Scope[] {
    return this.#scopes.filter((scope) => covers(scope, position));
  }

  #authorization(scopes: readonly Scope[]): Authorization | undefined {
    return this.#handled.includes("authorization") ? undefined : authorizationIn(scopes);
  }

  #unmet(scopes: readonly Scope[], security: readonly TransportSecurity[]): Restriction[] {
    const unread = GUARD_SECTIONS.flatMap((path) => sectionsIn(scopes, path)).flatMap((node) =>
      node.problems
        .filter(({ level }) => level !== "warning")
        .map(({ message }) => ({ name: node.name, node, problem: message })),
    );
    return [...unread, ...restrictionsIn(scopes, security)].filter(({ name }) => !this.#handled.includes(name));
  }

  #closes(scope: Scope, security: readonly TransportSecurity[]): boolean {
    return this.#unmet([scope], security).length > 0 || this.#authorization([scope]) !== undefined;
  }

  /** A location that removes a rule of the site's may close what it covers, though it denies nothing. */
  #takesRulesAway(scope: Scope): boolean {
    const removals = AUTHORIZATION_SECTIONS.flatMap((path) => sectionsIn([scope], `${path}/remove`));
    return removals.length > 0 && !this.#handled.includes("authorization");
  }

  /** The locations that would close the endpoint if they covered it, when that cannot be told. */
  #doubts(position: Position, security: readonly TransportSecurity[]): string[] {
    return this.#scopes
      .filter((scope) => covers(scope, position) === undefined && this.#closes(scope, security))
      .map(({ node }) =>
        at(
          node,
          `<location path="${node.raw("path")}"> has guards, and may cover the service. Give the path of its .svc file in its base address or in the option path.`,
        ),
      );
  }
}

export function isHttp({ transport }: Binding): boolean {
  return transport.schemes.some((scheme) => /^(?:http|ws)s?$/.test(scheme));
}

/** How callers prove themselves in their messages. */
function messageClients({ elements }: Binding): string[] {
  return elements
    .map(({ options }) => (options as { client?: string } | undefined)?.client ?? "none")
    .filter((client) => client !== "none");
}

function identifiesCallers(binding: Binding): boolean {
  const byTransport = transportSecurityOf(binding).some(
    ({ http }) => http?.authentication || http?.tls === "certificate",
  );
  return byTransport || messageClients(binding).length > 0;
}

function hasWindowsCallers(binding: Binding): boolean {
  const byTransport = transportSecurityOf(binding).flatMap(({ name, http }) => (http?.authentication ? name : []));
  const ways = [messageClients(binding), byTransport].find((each) => each.length > 0);
  return ways?.every((way) => way === "windows") ?? false;
}

/** A ticket has its groups' SIDs. Only a member of the domain has their names. */
function knowsGroups({ winbind, keytab, passwordOf }: Credentials, roles: readonly string[]): boolean {
  if (winbind) return true;
  if (passwordOf && !keytab) return false;
  return process.platform === "win32" || roles.every((role) => /^s-1(?:-\d+)+$/.test(role));
}

function at({ file, line }: ConfigNode, message: string): string {
  return describe({ file, line, message, level: "unsupported" });
}

function obstacleOf({ name, node, problem }: Restriction): string {
  return at(node, `${problem} If something else enforces it, pass handledElsewhere: [${JSON.stringify(name)}].`);
}
