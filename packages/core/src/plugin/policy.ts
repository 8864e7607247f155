import type { XmlElement } from "@indigojs/xml";

/** The namespace of WS-Policy 1.2, in which elements write nested policies and the `Optional` attribute. */
export const POLICY_NAMESPACE = "http://schemas.xmlsoap.org/ws/2004/09/policy";

/** Returns whether a namespace is that of a version of WS-Policy. */
export function isPolicyNamespace(namespace: string): boolean {
  return [POLICY_NAMESPACE, "http://www.w3.org/ns/ws-policy", "http://www.w3.org/2006/07/ws-policy"].includes(
    namespace,
  );
}

/** Returns whether a policy assertion is marked as one that a client may leave out. */
export function isOptionalAssertion({ attributes }: XmlElement): boolean {
  return attributes.some(
    ({ localName, namespace, value }) =>
      localName === "Optional" && isPolicyNamespace(namespace) && /^\s*(?:true|1)\s*$/.test(value),
  );
}
