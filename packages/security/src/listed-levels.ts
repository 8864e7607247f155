// The protection levels that the options give to operations, to faults and to the protocols' own messages.

import { unescape as unescapePercents } from "node:querystring";
import { adviceOn, ConfigurationError, operationActions, type Properties } from "@indigojs/core";
import { faultActions } from "@indigojs/core/security";
import { CONTEXT_FAULT, isSequenceAction } from "./names.ts";
import type { ProtectionLevel } from "./options.ts";
import type { Settings } from "./settings.ts";

/** From the weakest. */
export const LEVELS: readonly ProtectionLevel[] = ["none", "sign", "encrypt-and-sign"];

function lastPart(action: string): string {
  return action.slice(action.lastIndexOf("/") + 1);
}

function listedFor<T>(levels: Readonly<Record<string, T>>, action: string): T | undefined {
  const key = [action, lastPart(action)].find((each) => Object.hasOwn(levels, each));
  return key === undefined ? undefined : levels[key];
}

/** The level that the options give to an operation's request or reply, by the request's action. */
export function listedLevel(
  { protectionLevels }: Settings,
  action: string,
  kind: "request" | "reply",
): ProtectionLevel | undefined {
  const level = listedFor(protectionLevels, action);
  return typeof level === "object" ? level[kind] : level;
}

/** The level that the options give to a declared fault, by its own action. */
export function faultLevel({ faultLevels }: Settings, action = ""): ProtectionLevel | undefined {
  return listedFor(faultLevels, action);
}

/** Throws for a level that is listed under a name which nothing has, since what was meant would go without it. */
export function checkListedLevels(owner: string, settings: Settings, parameters: Properties): void {
  const check = (option: "protectionLevels" | "faultLevels", what: string, actions: readonly string[] | undefined) => {
    if (actions === undefined) return;
    const names = actions.map(lastPart);
    const known = new Set([...actions, ...names].map(unescapePercents));
    const stray = Object.keys(settings[option]).find((key) => !known.has(unescapePercents(key)));
    if (stray === undefined) return;
    throw new ConfigurationError(
      `The ${option} of ${owner} name ${stray}, which is neither the action of ${what} here nor its last part. ${adviceOn(stray, stray.includes("/") ? actions : names)}`,
    );
  };
  if (parameters.get(operationActions)?.includes("*")) return;
  check("protectionLevels", "an operation", parameters.get(operationActions));
  check("faultLevels", "a fault", parameters.get(faultActions));
}

/** The highest level that any of the application's messages has. */
export function highestLevel({ protectionLevel, protectionLevels }: Settings): ProtectionLevel {
  const listed = Object.values(protectionLevels).flatMap((each) =>
    typeof each === "object" ? [each.request, each.reply] : each,
  );
  return LEVELS.findLast((level) => level === protectionLevel || listed.includes(level)) as ProtectionLevel;
}

/** The highest level that any of the application's replies and faults has. */
export function highestReplyLevel({ protectionLevel, protectionLevels, faultLevels }: Settings): ProtectionLevel {
  const replies = Object.values(protectionLevels).map((each) => (typeof each === "object" ? each.reply : each));
  const all = [protectionLevel, ...replies, ...Object.values(faultLevels)];
  return LEVELS.findLast((level) => all.includes(level)) as ProtectionLevel;
}

/** WCF's level for one of the protocols' own messages. */
export function protocolLevel({ names }: Settings, action: string): ProtectionLevel | undefined {
  if (action.startsWith(`${names.trust}/RST`)) return action.endsWith("/SCT/Cancel") ? "sign" : "encrypt-and-sign";
  return action === CONTEXT_FAULT || isSequenceAction(action) ? "sign" : undefined;
}

/** The level of a message with this action: a request, or the reply to one whose action is `request`. */
export function levelOf(settings: Settings, action = "", request?: string): ProtectionLevel {
  if (request !== undefined && isSequenceAction(request) && action.endsWith("/fault")) return "sign";
  return (
    protocolLevel(settings, action) ??
    listedLevel(settings, request ?? action, request === undefined ? "request" : "reply") ??
    settings.protectionLevel
  );
}
