import { randomBytes } from "node:crypto";
import { type CallOptions, FaultError, type Message } from "@indigojs/core";
import type { IssuedToken, SecurityContext } from "@indigojs/core/security";
import { SecurityError } from "../errors.ts";
import { sealMessage } from "../message/seal.ts";
import { contextReference } from "../message/tokens.ts";
import type { Settings } from "../settings.ts";
import {
  cancelRequest,
  entropy,
  proofKeyIn,
  requestAction,
  requestType,
  responsesIn,
  tokenIn,
  trustRequest,
} from "../trust/wire.ts";
import { contextKeyring, namesOf, presented, replaceAt } from "./issued-tokens.ts";
import { type Guard, Prover, type Request } from "./prover.ts";
import { type Expectation, openReply } from "./replies.ts";
import type { ClientStack, Target } from "./stack.ts";

// The service may go on signing with an older key for as long as that is good.
const KEPT_KEYS = 4;

/** A client's side of one security context. It can outlive a connection. */
export class Conversation implements Guard {
  /** Present once the service has issued it. */
  context: SecurityContext | undefined;
  /** When half of the present key's life has passed. */
  renewAt: number = Infinity;
  /** When a session whose key has not been renewed is to end, so that no call finds the key expired. */
  endAt: number = Infinity;
  /** False once it has been cancelled, or the service has disowned it. */
  alive = true;
  readonly #stack: ClientStack;
  readonly #target: Target;
  readonly #settings: Settings;
  // The newest first.
  #tokens: IssuedToken[] = [];
  #expected: Expectation;
  #goodUntil = 0;

  constructor(stack: ClientStack, target: Target) {
    this.#stack = stack;
    this.#target = target;
    this.#settings = stack.settings.conversation as Settings;
    this.#expected = this.#expectation();
  }

  get ready(): boolean {
    return Date.now() < this.#goodUntil;
  }

  /** Has the context issued, or its key renewed. Either way the client proves itself afresh. */
  async refresh(options: CallOptions): Promise<void> {
    const { names, suite, keyLifetimeMs } = this.#settings;
    const { t } = names;
    const [current] = this.#tokens;
    const own = randomBytes(suite.cipher.keyLength);
    const { id, instance } = current ? namesOf(current) : {};
    const body = t(
      "RequestSecurityToken",
      {},
      t("TokenType", {}, `${names.conversation}/sct`),
      requestType(names, current ? "Renew" : "Issue"),
      entropy(names, own),
      t("KeySize", {}, `${own.length * 8}`),
      id !== undefined && t("RenewTarget", {}, contextReference(names, id, instance)),
    );
    const prover = new Prover(this.#stack, this.#target);
    await prover.refresh(options);
    const ticket = await prover.nextTicket?.();
    const reply = await this.#stack.overLine(this.#target, options, async (line) => {
      const message = line.address(trustRequest(requestAction(names, current ? "SCT/Renew" : "SCT"), body));
      const request = prover.seal(
        message,
        ticket,
        current && { ...presented(current), derived: this.#settings.derivedKeys },
      );
      return request.open(await line.ask(request.message));
    });
    if (reply.fault) {
      const cause = new FaultError(reply.fault);
      throw new SecurityError(`The service did not issue a security context: ${cause.message}`, { cause });
    }
    const [response] = responsesIn(reply, names);
    const token = { ...tokenIn(response), proofKey: proofKeyIn(response, own) };
    const issued = namesOf(token);
    this.#tokens = [token, ...this.#tokens].slice(0, KEPT_KEYS);
    this.#expected = this.#expectation();
    this.context ??= { id: issued.id, reference: contextReference(names, issued.id, issued.instance) };
    this.#goodUntil = replaceAt(token);
    this.renewAt = Date.now() + Math.min(keyLifetimeMs, (token.expires?.getTime() ?? Infinity) - Date.now()) / 2;
    this.endAt = replaceAt({ ...token, expires: token.expires && new Date(this.#goodUntil) });
  }

  seal(message: Message): Request {
    const settings = this.#settings;
    const key = presented(this.#tokens[0] as IssuedToken);
    const sealed = sealMessage(message, this.#stack.context.messageVersion, {
      settings,
      side: "client",
      level: this.#stack.levels.sending(settings, message, undefined, this.#target.via),
      ...(settings.protection === "transport" ? { endorsers: [key] } : { signer: key }),
    });
    return {
      message: sealed.message,
      open: (reply) => openReply(this.#stack, this.#target, this.#expected, reply, sealed),
    };
  }

  open(message: Message): Message {
    return openReply(this.#stack, this.#target, this.#expected, message);
  }

  disowned(): void {
    this.alive = false;
  }

  /** The request that ends it. */
  cancellation(): Message {
    const { id, instance } = namesOf(this.#tokens[0] as IssuedToken);
    return cancelRequest(this.#settings.names, id, instance);
  }

  #expectation(): Expectation {
    const settings = this.#settings;
    const signer = settings.protection === "transport" ? undefined : "context";
    return { settings, keyring: contextKeyring(this.#tokens), signer };
  }
}
