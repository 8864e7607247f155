import type { Binding, CallerIdentity } from "@indigojs/core";
import type { TransportSecurity } from "@indigojs/core/security";
import type { Behavior } from "@indigojs/service-model";
import { transportSecurityOf } from "../bindings.ts";
import { type ConfigNode, describe } from "../file/node.ts";
import { type Authorization, authorizationIn } from "./authorization.ts";
import { type Restriction, restrictionsIn } from "./restrictions.ts";
import { covers, type Position, type Scope, scopesOf, sectionsIn } from "./scopes.ts";
import { GUARD_SECTIONS } from "./sections.ts";

/** What the guards of a file mean for one endpoint. */
export interface Verdict {
  /** Why it cannot be hosted. */
  readonly obstacles: readonly string[];
  /** Applies the rules of authorization, if there are some. */
  readonly behavior?: Behavior | undefined;
  /** Present when those rules name roles: what to say if nothing gives callers their roles. */
  readonly needsRoles?: string | undefined;
}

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
    const rules = this.#authorization(scopes);
    const obstacles = (): string[] => [...unmet.map(obstacleOf), ...this.#doubts(position, security)];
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
        "<authorization> refuses anonymous callers, and the endpoint's binding has no others. Give it a clientCredentialType.",
      );
    else if (/^(?:Forms|Passport)$/i.test(mode ?? "") && !this.#handled.includes("authentication"))
      unmet.push({
        name: "authentication",
        node: rules.node,
        problem: `<authorization> is about the users of ${mode} authentication, which Indigo does not have.`,
      });
    return {
      obstacles: obstacles(),
      behavior: { allows: ({ context }) => admits(context.identity), allowsSession: admits },
      needsRoles: rules.hasRoles
        ? at(rules.node, "<authorization> names roles, and Indigo asks no directory for them. Give the host claimsOf.")
        : undefined,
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

  /** The locations that would close the endpoint if they covered it, when that cannot be told. */
  #doubts(position: Position, security: readonly TransportSecurity[]): string[] {
    return this.#scopes
      .filter((scope) => covers(scope, position) === undefined && this.#closes(scope, security))
      .map(({ node }) =>
        at(
          node,
          `<location path="${node.raw("path")}"> has guards, and may cover the service. Say where its .svc file lay, in its base address or in the option path.`,
        ),
      );
  }
}

export function isHttp({ transport }: Binding): boolean {
  return transport.schemes.some((scheme) => /^(?:http|ws)s?$/.test(scheme));
}

function identifiesCallers(binding: Binding): boolean {
  const byTransport = transportSecurityOf(binding).some(
    ({ http }) => http?.authentication || http?.tls === "certificate",
  );
  return (
    byTransport ||
    binding.elements.some(({ options }) => ((options as { client?: string } | undefined)?.client ?? "none") !== "none")
  );
}

function at({ file, line }: ConfigNode, message: string): string {
  return describe({ file, line, message, level: "unsupported" });
}

function obstacleOf({ name, node, problem }: Restriction): string {
  return at(node, `${problem} If something else stands in for it, pass handledElsewhere: [${JSON.stringify(name)}].`);
}
