// How far each message is protected. A reply has the level of its operation, which its own action does not tell.

import { defaultFaultAction, type Message, type MessageVersion, type Shape } from "@indigojs/core";
import { detached } from "@indigojs/xml";
import {
  faultLevel,
  highestLevel,
  highestReplyLevel,
  LEVELS,
  levelOf,
  listedLevel,
  protocolLevel,
} from "../listed-levels.ts";
import type { ProtectionLevel } from "../options.ts";
import type { Settings } from "../settings.ts";

const DISPATCHER_FAULT = "http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher/fault";
const MAX_REMEMBERED = 4096;
const MAX_ID_LENGTH = 256;

/** The levels of one side's messages. `request` is the action of the one that is answered, on a shape that pairs them. */
export class Levels {
  readonly #version: MessageVersion;
  readonly #duplex: boolean;
  // The levels that replies must have, by the ids of their requests. An answered one stays, since it may come again.
  readonly #asked = new Map<string, ProtectionLevel>();
  // One peer's ids are kept apart from another's, or a caller could have another's reply sent in the clear.
  readonly #owed = new Map<string, ProtectionLevel>();

  constructor(shape: Shape, version: MessageVersion) {
    this.#version = version;
    this.#duplex = shape.startsWith("duplex") && version.addressing !== "none";
  }

  /** The level at which to send a message. */
  sending(settings: Settings, message: Message, request?: string, peer = ""): ProtectionLevel {
    this.#remember(this.#asked, "", settings, message);
    // WCF refuses these unless they are encrypted, at any level. A peer that only signs may have no key to read them.
    const readable = settings.protection === "symmetric" || highestLevel(settings) === "encrypt-and-sign";
    if (readable && this.#isUndeclaredFault(message)) return "encrypt-and-sign";
    // With no action to go by, WCF's clients expect every reply at the highest level that any has.
    if (request !== undefined && this.#version.addressing === "none") return highestReplyLevel(settings);
    const own = message.fault && faultLevel(settings, message.headers.action);
    return own ?? this.#levelOf(this.#owed, peer, settings, message, request);
  }

  /** The least level that a received message must have. */
  demanded(settings: Settings, message: Message, request?: string): ProtectionLevel {
    const usual = this.#levelOf(this.#asked, "", settings, message, request);
    // An encrypted fault does not show that it is one, and meets every level.
    if (!message.fault) return usual;
    if (this.#version.addressing !== "none") return faultLevel(settings, message.headers.action) ?? usual;
    // With no action, it may be any of the faults.
    const listed = Object.values(settings.faultLevels);
    return LEVELS.find((level) => level === usual || listed.includes(level)) as ProtectionLevel;
  }

  /** Takes note of a message that has been verified. */
  received(settings: Settings, message: Message, peer = ""): void {
    this.#remember(this.#owed, peer, settings, message);
  }

  #isUndeclaredFault({ headers: { action } }: Message): boolean {
    const version = this.#version;
    const actions = [defaultFaultAction(version), defaultFaultAction(version, "addressing"), DISPATCHER_FAULT];
    return version.addressing !== "none" && actions.includes(action ?? "");
  }

  #remember(table: Map<string, ProtectionLevel>, peer: string, settings: Settings, { headers }: Message): void {
    const { action = "", messageId } = headers;
    if (!this.#duplex || messageId === undefined || messageId.length > MAX_ID_LENGTH) return;
    if (Object.keys(settings.protectionLevels).length === 0) return;
    if (table.size >= MAX_REMEMBERED) table.delete(table.keys().next().value as string);
    table.set(detached(`${peer} ${messageId}`), levelOf(settings, "", action));
  }

  #levelOf(
    table: ReadonlyMap<string, ProtectionLevel>,
    peer: string,
    settings: Settings,
    { headers: { action = "", relatesTo } }: Message,
    request: string | undefined,
  ): ProtectionLevel {
    if (!this.#duplex || request !== undefined || relatesTo === undefined) return levelOf(settings, action, request);
    // A request may have been forgotten, as a dialog's is when its process restarts.
    return (
      protocolLevel(settings, action) ??
      table.get(`${peer} ${relatesTo}`) ??
      listedLevel(settings, action, "request") ??
      (action.endsWith("Response") ? levelOf(settings, action, action.slice(0, -8)) : highestLevel(settings))
    );
  }
}
