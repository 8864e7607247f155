import { expectText } from "@indigojs/xml";
import { DSIG, TRUST, WSSE, WSSE_11, WSU, XENC } from "../names.ts";

const NAMES = `Security Timestamp Created Expires Id SecurityContextToken Identifier DerivedKeyToken SecurityTokenReference
  Reference Offset Length Nonce ReferenceList DataReference URI ValueType EncryptedData Type EncryptionMethod Algorithm
  KeyInfo CipherData CipherValue Signature SignedInfo CanonicalizationMethod SignatureMethod Transforms Transform
  DigestMethod DigestValue SignatureValue`;
let done = false;

/** Makes the names that every secured message has quick to read and to write. */
export function expectSecurityNames(): void {
  if (done) return;
  done = true;
  const conversations = Object.values(TRUST).map(({ conversation }) => conversation);
  for (const text of [...NAMES.split(/\s+/), WSSE, WSSE_11, WSU, DSIG, XENC, ...conversations]) expectText(text);
}
