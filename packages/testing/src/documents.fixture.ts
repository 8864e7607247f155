// Documents for tests, and places to put them.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" xmlns:o="urn:o"';

export const schema = (content, namespace = "urn:t") =>
  `<xs:schema ${XS} ${namespace && `targetNamespace="${namespace}"`} elementFormDefault="qualified">\n${content}\n</xs:schema>`;

export const definitions = (content, namespace = "urn:t") => `<?xml version="1.0" encoding="utf-8"?>
<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" ${XS} xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:wsp="http://www.w3.org/ns/ws-policy" targetNamespace="${namespace}">
${content}
</definitions>`;

/** A service with one operation, `Do`, whose request and reply are the element `t:Order`. */
export const wsdl = (
  types = schema('<xs:element name="Order" type="xs:string"/>'),
  { policy = "", address = "http://127.0.0.1:9/", more = "" } = {},
) =>
  definitions(`<types>${types}</types>
<message name="M"><part name="body" element="t:Order"/></message>
<portType name="Shop"><operation name="Do"><input message="t:M"/><output message="t:M"/></operation></portType>
<binding name="B" type="t:Shop">${policy}<soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>
<operation name="Do"><soap:operation soapAction="urn:do"/><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation></binding>
<service name="S"><port name="P" binding="t:B"><soap:address location="${address}"/></port></service>${more}`);

/** Writes files into a folder that lasts as long as the test, and returns a function that makes their paths. */
export function files(contents) {
  const folder = mkdtempSync(join(tmpdir(), "indigo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}

/** Serves pages by their targets on loopback, for as long as the test lasts. A page is text or a handler. */
export async function serve(pages, create = createServer, scheme = "http") {
  const requests = [];
  const server = create((request, response) => {
    requests.push({ url: request.url, headers: request.headers });
    const page = pages[request.url];
    if (typeof page === "function") page(request, response);
    else response.writeHead(page === undefined ? 404 : 200).end(page);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { origin: `${scheme}://127.0.0.1:${server.address().port}`, requests };
}

/** A schema with each construct that services use, under names that trouble a generator. */
export const EVERYTHING = {
  "shop.wsdl": wsdl(schema('<xs:include schemaLocation="order.xsd"/>')),
  "other.xsd": schema(
    `<xs:element name="Note" type="xs:string" nillable="true"/><xs:attribute name="rank" type="xs:positiveInteger"/>
<xs:complexType name="Item"><xs:complexContent><xs:extension base="t:Item"><xs:sequence><xs:element name="Far" type="xs:gYear" form="unqualified"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>`,
    "urn:o",
  ).replace("\n", '\n<xs:import namespace="urn:t" schemaLocation="order.xsd"/>'),
  "order.xsd": schema(`<xs:import namespace="urn:o" schemaLocation="other.xsd"/>
<xs:element name="Order"><xs:annotation><xs:documentation>An order. */ globalThis.broken = 1; /*
@ts-expect-error \${x} \u2028</xs:documentation></xs:annotation><xs:complexType><xs:sequence>
  <xs:element name="Item" type="t:Item" maxOccurs="unbounded"/>
  <xs:element ref="o:Note" minOccurs="0"/>
  <xs:group ref="t:Payment"/>
  <xs:element ref="t:Event" minOccurs="0" maxOccurs="unbounded"/>
  <xs:sequence minOccurs="0" maxOccurs="3"><xs:element name="Key" type="t:Code"/><xs:element name="Value" type="t:Limit" minOccurs="0"/></xs:sequence>
  <xs:element name="Total" type="t:Price"/><xs:element name="Small" type="t:SmallPrice" minOccurs="0"/>
  <xs:element name="Text" type="t:Text" minOccurs="0"/><xs:element name="Tags" type="t:ArrayOfTag" minOccurs="0"/>
  <xs:element name="Names" type="t:class" minOccurs="0"/><xs:element name="Anything" minOccurs="0"/>
  <xs:element name="Version" type="xs:int" fixed="26"/><xs:element ref="t:Order" minOccurs="0"/>
  <xs:any namespace="urn:any" processContents="lax" minOccurs="0" maxOccurs="unbounded"/>
</xs:sequence><xs:attributeGroup ref="t:Common"/><xs:attribute name="Total" type="t:Sizes"/></xs:complexType></xs:element>
<xs:attributeGroup name="Common"><xs:attribute name="id" type="xs:ID" use="required"/><xs:attribute ref="o:rank"/><xs:anyAttribute namespace="urn:any"/></xs:attributeGroup>
<xs:group name="Payment"><xs:choice><xs:element name="Card" type="t:Code"/><xs:sequence><xs:element name="Iban" type="xs:token"/><xs:element name="Bic" type="xs:hexBinary" minOccurs="0"/></xs:sequence></xs:choice></xs:group>
<xs:complexType name="Item" abstract="true"><xs:sequence><xs:element name="Sku" type="xs:string" minOccurs="0"/><xs:element name="Spare" type="t:Book" minOccurs="0"/></xs:sequence><xs:attribute name="old" type="xs:boolean" default="false"/></xs:complexType>
<xs:complexType name="Book"><xs:complexContent><xs:extension base="t:Item"><xs:sequence><xs:element name="Pages" type="xs:long"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name="Plain"><xs:complexContent><xs:restriction base="t:Item"><xs:sequence><xs:element name="Sku" type="xs:string"/></xs:sequence><xs:attribute name="old" use="prohibited"/></xs:restriction></xs:complexContent></xs:complexType>
<xs:element name="Event" type="xs:dateTime" abstract="true"/><xs:element name="Paid" substitutionGroup="t:Event"/><xs:element name="Sent" substitutionGroup="t:Paid"/>
<xs:simpleType name="Code"><xs:restriction base="xs:string"><xs:pattern value="[A-Z]{2}-\\d+"/><xs:minLength value="9"/></xs:restriction></xs:simpleType>
<xs:simpleType name="Limit"><xs:union memberTypes="xs:date"><xs:simpleType><xs:restriction base="xs:int"><xs:minExclusive value="10"/></xs:restriction></xs:simpleType></xs:union></xs:simpleType>
<xs:simpleType name="Sizes"><xs:list itemType="t:Date"/></xs:simpleType>
<xs:simpleType name="Date"><xs:restriction base="xs:string"><xs:enumeration value="S"/><xs:enumeration value="__proto__"/><xs:enumeration value='"+1+"\\'/></xs:restriction></xs:simpleType>
<xs:complexType name="Price"><xs:simpleContent><xs:extension base="xs:decimal"><xs:attribute name="currency" type="xs:string" use="required"/></xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name="SmallPrice"><xs:simpleContent><xs:restriction base="t:Price"><xs:maxExclusive value="1"/></xs:restriction></xs:simpleContent></xs:complexType>
<xs:complexType name="Text" mixed="true"><xs:choice minOccurs="0" maxOccurs="unbounded"><xs:element name="b" type="t:Text"/><xs:element name="q" type="xs:QName"/></xs:choice></xs:complexType>
<xs:complexType name="ArrayOfTag"><xs:sequence><xs:element name="Tag" type="xs:string" minOccurs="0" maxOccurs="unbounded"/></xs:sequence></xs:complexType>
<xs:complexType name="ArrayOfSelf"><xs:sequence><xs:element name="Self" type="t:ArrayOfSelf" minOccurs="0" maxOccurs="unbounded"/></xs:sequence></xs:complexType>
<xs:complexType name="class"><xs:all><xs:element name="__proto__" type="t:a.b"/><xs:element name="constructor" type="t:a_b"/><xs:element name="first-name" type="t:t"/><xs:element name="new" type="t:operation"/><xs:element name="Shop" type="t:Shop"/><xs:element name="Self" type="t:ArrayOfSelf"/></xs:all></xs:complexType>
${["a.b", "a_b", "t", "operation", "Shop", "endpoints", "string", "Repeated", "größe"].map((name) => `<xs:complexType name="${name}"/>`).join("")}`),
};
