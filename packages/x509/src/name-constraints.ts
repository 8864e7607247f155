// RFC 5280, 4.2.1.10.
import type { X509Certificate } from "node:crypto";
import { BlockList, isIP } from "node:net";
import type { GeneralName, NameConstraints } from "@peculiar/asn1-x509";
import { x509 } from "./asn1.ts";
import { extensionOf, fieldsOf, partsOf } from "./fields.ts";

const COMMON_NAME = "2.5.4.3";
const EMAIL_ADDRESS = "1.2.840.113549.1.9.1";
const HOST_NAME = /^[\w-]+(?:\.[\w-]+)+$/;

/** The first name of a certificate that an issuer's constraints forbid, if it has one. */
export function forbiddenName(
  certificate: X509Certificate,
  constraints: NameConstraints,
  isLeaf: boolean,
): string | undefined {
  const name = namesOf(certificate, isLeaf).find((each) => {
    const verdicts = (subtrees: NameConstraints["permittedSubtrees"]): (boolean | undefined)[] =>
      Array.from(subtrees ?? [], ({ base }) => base)
        .filter((base) => formOf(base) === formOf(each))
        .map((base) => liesWithin(each, base));
    const permitted = verdicts(constraints.permittedSubtrees);
    // A name that cannot be compared is not permitted, and counts as excluded.
    return (
      (permitted.length > 0 && !permitted.includes(true)) ||
      verdicts(constraints.excludedSubtrees).some((verdict) => verdict !== false)
    );
  });
  return name && (name.dNSName ?? name.rfc822Name ?? name.uniformResourceIdentifier ?? name.iPAddress ?? formOf(name));
}

function namesOf(certificate: X509Certificate, isLeaf: boolean): GeneralName[] {
  const { subject } = fieldsOf(certificate);
  const alternatives = Array.from(
    extensionOf(certificate, x509().id_ce_subjectAltName, x509().SubjectAlternativeName) ?? [],
  );
  const values = (id: string): string[] =>
    Array.from(subject).flatMap((part) =>
      Array.from(part).flatMap(({ type, value }) => (type === id ? `${value}` : [])),
    );
  // With no DNS name of its own, a certificate is taken for the host in its common name.
  const hosts = isLeaf && !alternatives.some(({ dNSName }) => dNSName) ? values(COMMON_NAME) : [];
  return [
    ...(subject.length > 0 ? [{ directoryName: subject }] : []),
    ...values(EMAIL_ADDRESS).map((rfc822Name) => ({ rfc822Name })),
    ...hosts.filter((host) => HOST_NAME.test(host)).map((dNSName) => ({ dNSName })),
    ...alternatives,
  ];
}

function formOf(name: GeneralName): string {
  if (name.otherName) return `otherName ${name.otherName.typeId}`;
  return Object.entries(name).find(([, value]) => value !== undefined)?.[0] ?? "";
}

function liesWithin(name: GeneralName, base: GeneralName): boolean | undefined {
  if (name.directoryName && base.directoryName) {
    const parts = partsOf(name.directoryName);
    return partsOf(base.directoryName).every((part, index) => part === parts[index]);
  }
  if (name.dNSName !== undefined && base.dNSName !== undefined)
    return base.dNSName === "" || onHost(name.dNSName, base.dNSName) || onHost(name.dNSName, `.${base.dNSName}`);
  if (name.rfc822Name !== undefined && base.rfc822Name !== undefined) {
    const [own, wanted] = [name.rfc822Name.lastIndexOf("@"), base.rfc822Name.lastIndexOf("@")];
    if (own < 0) return undefined;
    const isMailbox = wanted < 1 || name.rfc822Name.slice(0, own) === base.rfc822Name.slice(0, wanted);
    return isMailbox && onHost(name.rfc822Name.slice(own + 1), base.rfc822Name.slice(wanted + 1));
  }
  const uri = name.uniformResourceIdentifier;
  if (uri !== undefined && base.uniformResourceIdentifier !== undefined) {
    const host = URL.parse(uri)?.hostname;
    return host ? onHost(host, base.uniformResourceIdentifier) : undefined;
  }
  return name.iPAddress && base.iPAddress ? inNetwork(name.iPAddress, base.iPAddress) : undefined;
}

/** A base that begins with a dot stands for the hosts below it, and any other for that one host. */
function onHost(host: string, base: string): boolean {
  const [own, wanted] = [host.toLowerCase(), base.toLowerCase()];
  return wanted.startsWith(".") ? own.endsWith(wanted) : own === wanted;
}

function inNetwork(address: string, network: string): boolean | undefined {
  const [first = "", prefix] = network.split("/");
  if (!isIP(address) || !isIP(first) || prefix === undefined) return undefined;
  if (isIP(address) !== isIP(first)) return false;
  const family = isIP(first) === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(first, Number(prefix), family);
  return list.check(address, family);
}
