import { randomBytes } from "node:crypto";
import {
  Binding,
  type CallOptions,
  ConfigurationError,
  type Credentials,
  credentialsOptions,
  Deadline,
  defineOptions,
  EndpointAddress,
  FaultError,
  MessageSender,
  option,
} from "@indigojs/core";
import type { IssuedToken, IssuedTokenProvider, IssuedTokenRequest } from "@indigojs/core/security";
import type { XmlElement } from "@indigojs/xml";
import { replaceAt } from "../client/issued-tokens.ts";
import { keyPairOf } from "../crypto/certificates.ts";
import { SecurityError } from "../errors.ts";
import { dsig, TRUST } from "../names.ts";
import { base64 } from "../xml/read.ts";
import {
  appliesTo,
  entropy,
  keyTypeElement,
  proofKeyIn,
  requestAction,
  requestType,
  responsesIn,
  tokenIn,
  trustRequest,
} from "./wire.ts";

/** The options of {@link tokenService}. */
export interface TokenServiceOptions {
  readonly address: string | URL | EndpointAddress;
  readonly binding: Binding;
  /**
   * The credentials with which the client authenticates to the token service. A public key token is bound to its
   * certificate.
   */
  readonly credentials?: Credentials | undefined;
  /** The version of WS-Trust. Default `"1.3"`. */
  readonly trust?: "2005/02" | "1.3" | undefined;
  /** Extra elements for the token request, such as `<Claims>`. */
  readonly parameters?: readonly XmlElement[] | undefined;
}

const MAX_CACHED = 256;

async function issue(
  options: TokenServiceOptions,
  wanted: IssuedTokenRequest,
  call: CallOptions,
): Promise<IssuedToken> {
  const { binding, credentials, parameters = [] } = options;
  const names = TRUST[options.trust ?? "1.3"];
  const { t, trust } = names;
  const { keyType, tokenType, keySize } = wanted;
  const own = randomBytes(keySize / 8);
  const pair = keyType === "public" ? keyPairOf(credentials ?? {}) : undefined;
  if (keyType === "public" && !pair)
    throw new ConfigurationError("A token with a public key needs credentials: { cert, key } for tokenService().");
  const certificate = pair && dsig("X509Data", {}, dsig("X509Certificate", {}, base64(pair.certificate.raw)));
  const body = t(
    "RequestSecurityToken",
    {},
    tokenType !== undefined && t("TokenType", {}, tokenType),
    requestType(names, "Issue"),
    appliesTo(wanted.appliesTo),
    keyTypeElement(names, keyType),
    ...(keyType === "symmetric"
      ? [t("KeySize", {}, `${keySize}`), entropy(names, own), t("ComputedKeyAlgorithm", {}, `${trust}/CK/PSHA1`)]
      : []),
    certificate && t("UseKey", {}, dsig("KeyInfo", {}, certificate)),
    ...parameters,
  );
  const shape = (["request-reply", "request-reply-session", "duplex-session"] as const).find((each) =>
    binding.shapes.includes(each),
  );
  if (shape === undefined) throw new ConfigurationError(`The binding of tokenService() (${binding}) gives no replies.`);
  const deadline = new Deadline(call, binding.timeouts.sendTimeoutMs);
  const sender = new MessageSender(binding.buildChannelFactory(shape, { credentials }), {
    shape,
    timeouts: binding.timeouts,
    onError: () => undefined,
  });
  const request = trustRequest(requestAction(names, "Issue"), body);
  const reply = await sender
    .open(deadline)
    .then(() => sender.request(request, EndpointAddress.from(options.address), deadline))
    .finally(() => sender.close(deadline).catch(() => undefined));
  if (!reply || reply.fault) {
    const cause = reply?.fault && new FaultError(reply.fault);
    const problem = `The token service at ${options.address} issued no token: ${cause?.message ?? "it sent no reply."}`;
    throw new SecurityError(problem, { cause, code: "ACCESS_DENIED" });
  }
  const [response] = responsesIn(reply, names);
  return { ...tokenIn(response), proofKey: keyType === "symmetric" ? proofKeyIn(response, own) : pair?.privateKey };
}

const OPTIONS = defineOptions<TokenServiceOptions>({
  address: option.any,
  binding: option.any,
  credentials: credentialsOptions,
  trust: option.oneOf(...Object.keys(TRUST)),
  parameters: option.any,
});

/**
 * Returns a provider that obtains tokens from a WS-Trust service, such as AD FS, and caches each until shortly before
 * it expires.
 *
 * @example
 * ```ts
 * const issuedToken = tokenService({
 *   address: "https://login.example.com/adfs/services/trust/13/usernamemixed",
 *   binding: ws2007Http({ security: [messageCredential("username", { secureConversation: false }), tls()] }),
 *   credentials: { username, password },
 * });
 * createClient(Orders, { address, binding, credentials: { issuedToken } });
 * ```
 */
export function tokenService(options: TokenServiceOptions): IssuedTokenProvider {
  OPTIONS.check("tokenService()", options);
  if (!(options.binding instanceof Binding) || !options.address)
    throw new ConfigurationError("tokenService() needs the address and the binding of the token service.");
  const cache = new Map<string, { readonly token: IssuedToken; readonly until: number }>();
  return async (wanted, call) => {
    const key = JSON.stringify(wanted);
    const cached = cache.get(key);
    if (cached && Date.now() < cached.until) return cached.token;
    const token = await issue(options, wanted, call);
    if (cache.size >= MAX_CACHED) cache.clear();
    if (token.expires) cache.set(key, { token, until: replaceAt(token) });
    return token;
  };
}
