import { XmlElement } from "@indigojs/xml";
import type { PolicyImportContext, PolicyImporter, PresetDefaults, TransportElement } from "../binding/element.ts";
import type { TransportSecurity, TransportSecurityOption } from "../capabilities/transport-security.ts";
import type { Shape } from "../channel/shapes.ts";
import { POLICY_NAMESPACE } from "../plugin/policy.ts";

const SP_2005 = "http://schemas.xmlsoap.org/ws/2005/07/securitypolicy";
const SP_2007 = "http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702";

function assertion(localName: string, namespace: string, ...nested: XmlElement[]): XmlElement {
  const children =
    nested.length > 0 ? [new XmlElement("Policy", POLICY_NAMESPACE, { prefix: "wsp", children: nested })] : [];
  return new XmlElement(localName, namespace, { prefix: "sp", children });
}

function tokenIn(binding: XmlElement | undefined): XmlElement | undefined {
  return binding?.element("Policy")?.element("TransportToken")?.element("Policy")?.element();
}

/** Returns the policy token assertion for HTTPS. */
export function httpsToken(clientCertificate: boolean): XmlElement {
  const attributes = { RequireClientCertificate: `${clientCertificate}` };
  return new XmlElement("HttpsToken", SP_2005, { prefix: "sp", attributes });
}

/** Returns the `TransportBinding` assertion that WCF publishes for an endpoint with only transport security. */
export function transportBinding(token: XmlElement): XmlElement {
  return withToken(emptyBinding(SP_2005), assertion("TransportToken", SP_2005, token));
}

function emptyBinding(namespace: string): XmlElement {
  const sp = (localName: string, ...nested: XmlElement[]): XmlElement => assertion(localName, namespace, ...nested);
  return sp("TransportBinding", sp("AlgorithmSuite", sp("Basic256")), sp("Layout", sp("Strict")));
}

/** A copy in which each `TransportBinding` has the token. WCF wants it in a conversation's bootstrap policy too. */
function withToken(assertion: XmlElement, transportToken: XmlElement): XmlElement {
  const copy = assertion.clone();
  const visit = (element: XmlElement): void => {
    element.elements().forEach(visit);
    if (element.is("TransportBinding", transportToken.namespace) && !tokenIn(element))
      element.element("Policy")?.children.unshift(transportToken.clone());
  };
  visit(copy);
  return copy;
}

/**
 * Merges a protocol's `TransportBinding`, which has no token, with the transport's, because a policy can have only one.
 * With message security the transport's token is listed separately, as in WCF, unless an https address implies it. WCF
 * recognises bindings that use the newer `standards` by the namespace of the result.
 */
export function mergeTransportBindings(
  assertions: readonly XmlElement[],
  standards?: PresetDefaults["standards"],
): XmlElement[] {
  const isBinding = ({ localName, namespace }: XmlElement): boolean =>
    /^(?:Transport|Symmetric|Asymmetric)Binding$/.test(localName) && [SP_2005, SP_2007].includes(namespace);
  const lower = assertions.findLast((each) => isBinding(each) && tokenIn(each));
  const upper = assertions.find((each) => isBinding(each) && each !== lower);
  let token = tokenIn(lower);
  if (!upper && token && standards === "oasis") return mergeTransportBindings([emptyBinding(SP_2007), ...assertions]);
  if (!upper || !token) return [...assertions];
  const others = assertions.filter((each) => each !== lower);

  const { namespace } = upper;
  const isPlainHttps = token.attribute("RequireClientCertificate") === "false";
  if (namespace === SP_2007 && token.is("HttpsToken", SP_2005)) {
    const children =
      token.attribute("RequireClientCertificate") === "true" ? [assertion("RequireClientCertificate", namespace)] : [];
    token = new XmlElement("HttpsToken", namespace, {
      prefix: "sp",
      children: [new XmlElement("Policy", POLICY_NAMESPACE, { prefix: "wsp", children })],
    });
  }
  if (upper.localName !== "TransportBinding")
    return isPlainHttps ? others : [...others, assertion("TransportToken", namespace, token)];
  const transportToken = assertion("TransportToken", namespace, token);
  return others.map((each) => withToken(each, transportToken));
}

/** The context passed to an importer of transport security. */
export interface TransportSecurityImportContext extends PolicyImportContext {
  /**
   * If `accepts` returns true for the content of the policy's `TransportToken`, marks it as understood and returns it.
   */
  claimToken(accepts: (token: XmlElement) => boolean): XmlElement | undefined;
}

interface Found {
  readonly values: TransportSecurity[];
  understood: boolean;
  token?: XmlElement;
}

const imported = new WeakMap<PolicyImportContext, Found>();

function findBinding(context: PolicyImportContext): XmlElement | undefined {
  return context.find("TransportBinding", SP_2005) ?? context.find("TransportBinding", SP_2007);
}

/**
 * Creates an importer that recognises transport security. It runs before the protocols' importers, and the transport's
 * importer gets the result from {@link importedTransportSecurity}.
 */
export function transportSecurityImporter(
  recognise: (context: TransportSecurityImportContext) => TransportSecurity | undefined,
): PolicyImporter {
  return {
    kind: "transport-security",
    import(context) {
      const state: Found = imported.get(context) ?? { values: [], understood: false };
      imported.set(context, state);
      // A spread would work out the context's lazy parts.
      const value = recognise(
        Object.assign(Object.create(context), {
          claimToken(accepts: (token: XmlElement) => boolean) {
            const alone = context.find("TransportToken", SP_2005) ?? context.find("TransportToken", SP_2007);
            const token = alone ? alone.element("Policy")?.element() : tokenIn(findBinding(context));
            if (!token || state.understood || !accepts(token)) return undefined;
            if (alone) context.claim(alone.localName, alone.namespace);
            else state.understood = true;
            state.token = token;
            return token;
          },
        }),
      );
      if (value) state.values.push(value);
      return undefined;
    },
  };
}

/**
 * Returns whether the policy's `TransportToken` is supported. Only then may a protocol claim the `TransportBinding`.
 */
export function understandsTransportToken(context: PolicyImportContext): boolean {
  return imported.get(context)?.understood ?? false;
}

/** Returns the transport security that importers found, and claims a `TransportBinding` that requires nothing more. */
export function importedTransportSecurity(context: PolicyImportContext): TransportSecurityOption {
  const { values = [], understood } = imported.get(context) ?? {};
  const binding = findBinding(context);
  if (understood && binding && !binding.element("Policy")?.element("IncludeTimestamp"))
    context.claim(binding.localName, binding.namespace);
  return values.length === 0 ? {} : { security: values.length === 1 ? values[0] : values };
}

/** Returns any security that importers found but the imported transport does not apply as the policy requires. */
export function securityLeftOut(
  context: PolicyImportContext,
  transport: TransportElement,
): TransportSecurity | undefined {
  const { values = [], token } = imported.get(context) ?? {};
  const applied = [(transport.options as TransportSecurityOption | undefined)?.security].flat();
  const own = transport.exportPolicy?.({
    messageVersion: context.messageVersion,
    address: context.address,
    shape: transport.shapes([])[0] as Shape,
  });
  const ownToken = own?.map(tokenIn).find(Boolean);
  return token && own && ownToken?.localName !== token.localName
    ? values[0]
    : values.find((value) => !applied.includes(value));
}
