// ASP.NET's URL authorization, and IIS's.
import type { CallerIdentity } from "@indigojs/core";
import { ROLE_CLAIM } from "@indigojs/service-model";
import type { ConfigNode } from "../file/node.ts";
import { listIn, type Scope, sectionsIn } from "./scopes.ts";

interface Rule {
  readonly allows: boolean;
  readonly users: readonly string[];
  readonly roles: readonly string[];
  readonly verbs: readonly string[];
}

/** The rules that hold for one endpoint. */
export interface Authorization {
  /** The deepest of its sections. */
  readonly node: ConfigNode;
  /** The roles that they name, in lower case. */
  readonly roles: readonly string[];
  admits(identity: CallerIdentity | undefined, verb: string): boolean;
}

export const AUTHORIZATION_SECTIONS = [
  "system.web/authorization",
  "system.webServer/security/authorization",
  "system.webServer/authorization",
] as const;

const EVERYONE: Rule = { allows: true, users: ["*"], roles: [], verbs: [] };

/** It is `undefined` when the rules refuse no one. */
export function authorizationIn(scopes: readonly Scope[]): Authorization | undefined {
  const [aspNet, ...others] = AUTHORIZATION_SECTIONS.map((path) => sectionsIn(scopes, path)) as [ConfigNode[]];
  const iis: ConfigNode[] = others.flat();
  // In ASP.NET the first rule that fits decides, and those of the deepest location come first.
  const listed = aspNet
    .toReversed()
    .flatMap(({ children }) => children.map((node) => ruleOf(node, node.name === "allow")));
  const last = listed.findIndex(isForAll);
  const ordered = last < 0 ? listed : listed.slice(0, last + 1);
  const collected = iis.flatMap(({ children }) => children).reduce(collect, [EVERYONE]);
  const rules = [...ordered, ...collected];
  if (rules.every(({ allows }) => allows) && collected.some(isForAll)) return undefined;
  return {
    node: [...aspNet, ...iis].at(-1) as ConfigNode,
    roles: rules.flatMap(({ roles }) => roles),
    admits(identity, verb) {
      const fitting = (rule: Rule): boolean => fits(rule, identity, verb);
      // In IIS a caller needs a rule that allows it, and none that denies it.
      const verdicts = collected.filter(fitting).map(({ allows }) => allows);
      return ordered.find(fitting)?.allows !== false && verdicts.includes(true) && !verdicts.includes(false);
    },
  };
}

function ruleOf(node: ConfigNode, allows: boolean): Rule {
  const [users, roles, verbs] = ["users", "roles", "verbs"].map((name) => listIn(node, name)) as [
    string[],
    string[],
    string[],
  ];
  // A denial that names no one, perhaps through a misspelling, must not be without effect.
  return { allows, users: !allows && users.length + roles.length === 0 ? ["*"] : users, roles, verbs };
}

function isForAll({ users, verbs }: Rule): boolean {
  return users.includes("*") && verbs.length === 0;
}

function collect(rules: readonly Rule[], node: ConfigNode): Rule[] {
  const keyOf = ({ users, roles, verbs }: Rule): string => JSON.stringify([users, roles, verbs]);
  if (node.name === "clear") return [];
  if (node.name === "remove") return rules.filter((rule) => keyOf(rule) !== keyOf(ruleOf(node, true)));
  return [...rules, ruleOf(node, node.name === "add" && node.raw("accessType")?.toLowerCase() === "allow")];
}

function fits({ allows, users, roles, verbs }: Rule, identity: CallerIdentity | undefined, verb: string): boolean {
  if (verbs.length > 0 && !verbs.includes(verb) && !verbs.includes("*")) return false;
  if (users.includes("*")) return true;
  if (identity === undefined) return users.includes("?");
  // Of this caller's roles nothing is known, so it may have the one that is denied.
  if (!allows && roles.length > 0 && identity.claims === undefined) return true;
  const same = (listed: string, own: string): boolean => listed === own || (!allows && mayBeSame(listed, own));
  const ownRoles = (identity.claims ?? []).flatMap(({ type, value }) =>
    type === ROLE_CLAIM ? value.toLowerCase() : [],
  );
  return (
    users.some((user) => user !== "?" && same(user, identity.name.toLowerCase())) ||
    roles.some((role) => ownRoles.some((own) => same(role, own)))
  );
}

/** One account can be `CORP\ann`, `ann@corp.example` or `ann`. A denial must hold for each form. */
function mayBeSame(a: string, b: string): boolean {
  const account = (name: string): string => name.replace(/^.*\\|@.*$/gs, "");
  return !(a.includes("\\") && b.includes("\\") && !a.startsWith(".\\")) && account(a) === account(b);
}
