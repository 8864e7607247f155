import type { Binding, Credentials, EndpointIdentity } from "@indigojs/core";
import { keyPairOf } from "../crypto/certificates.ts";

/** The elements whose clients must know the service's certificate beforehand. */
export const needCertificate: WeakSet<object> = new WeakSet();

/** What metadata must say of a service with this binding, when its clients encrypt for a certificate that they are not sent. */
export function serviceIdentity({ elements }: Binding, credentials: Credentials): EndpointIdentity | undefined {
  const pair = elements.some((element) => needCertificate.has(element)) ? keyPairOf(credentials) : undefined;
  return pair && { certificate: pair.certificate.raw.toString("base64") };
}
