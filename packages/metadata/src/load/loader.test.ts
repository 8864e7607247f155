import { pathToFileURL } from "node:url";
import { definitions, files, schema, serve, wsdl } from "@indigojs/testing/documents";
import { describe, expect, it } from "vitest";
import { generateCode, importMetadata, MetadataError } from "../index.ts";

const ORDER = '<xs:element name="Order" type="o:Far"/>';
const FAR = schema(
  '<xs:complexType name="Far"><xs:sequence><xs:element name="größe" type="xs:int"/></xs:sequence></xs:complexType>',
  "urn:o",
);
const importing = (location) =>
  wsdl(schema(`<xs:import namespace="urn:o"${location ? ` schemaLocation="${location}"` : ""}/>\n${ORDER}`));
const typesOf = async (source, options) =>
  (await importMetadata(source, options)).types.map(({ name }) => name.localName);
const failure = async (source, options) => {
  const error = await importMetadata(source, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(MetadataError);
  return error;
};

describe("files", () => {
  it.each([
    ["its location", "types/far.xsd", "types/far.xsd"],
    ["a location with backslashes", "types\\far.xsd", "types/far.xsd"],
    ["its namespace alone", "", "saved1.xsd"],
    ["its namespace, where the location is the service's", "http://127.0.0.1:9/s?xsd=xsd0", "saved1.xsd"],
    ["its namespace, where the file was renamed", "far.xsd", "FAR (1).xsd"],
  ])("finds a schema by %s", async (_, location, name) => {
    const path = files({
      "s.wsdl": importing(location),
      [name]: FAR,
      "notes.xml": "<notes",
      "unused.xsd": schema('<xs:complexType name="No"/>', "urn:no"),
    });
    expect(await typesOf(path("s.wsdl"))).toEqual(["Far"]);
  });

  it("takes several files, or their folder", async () => {
    const path = files({ "a/s.wsdl": importing(""), "b/far.xsd": FAR });
    expect(await typesOf([path("a"), pathToFileURL(path("b/far.xsd"))])).toEqual(["Far"]);
  });

  it("gives an included schema with no namespace that of its includer, and applies a redefinition", async () => {
    const type = (inner) => `<xs:complexType name="Part">${inner}</xs:complexType>`;
    const more = type(
      '<xs:complexContent><xs:extension base="t:Part"><xs:attribute name="b"/></xs:extension></xs:complexContent>',
    );
    const path = files({
      "s.wsdl": wsdl(schema(`<xs:redefine schemaLocation="part.xsd">${more}</xs:redefine>`)),
      "part.xsd": schema(`<xs:element name="Order" type="Part"/>${type('<xs:attribute name="a"/>')}`, ""),
    });
    const { type: order } = (await importMetadata(path("s.wsdl"))).contracts[0].operations[0].request.element;
    expect([order.name, order.fields.map(({ key }) => key)]).toEqual([
      { localName: "Part", namespace: "urn:t" },
      ["a", "b"],
    ]);
  });

  const clean = wsdl(
    schema(`<xs:import namespace="urn:o"/>${ORDER}`) +
      FAR.replace("<xs:seq", "<xs:annotation><xs:documentation>One\n  two</xs:documentation></xs:annotation>$&"),
  );
  it.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le").swap16()],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["blank lines ahead of the declaration", `\r\n\n  ${clean}`],
    ["a declared code page", Buffer.from(clean.replace("utf-8", "windows-1252"), "latin1")],
    [
      "a DTD",
      clean
        .replace("?>", '?><!DOCTYPE definitions SYSTEM "x.dtd" [<!ENTITY int "xs:int">]>')
        .replace('type="xs:int"', 'type="&int;"'),
    ],
  ])("reads a WSDL with %s like the clean one", async (_, content) => {
    const path = files({ "clean/s.wsdl": clean, "saved/s.wsdl": content });
    const [expected, actual] = await Promise.all(
      ["clean", "saved"].map(async (name) => generateCode(await importMetadata(path(name)))),
    );
    expect(expected).toContain("größe: number");
    expect(actual).toBe(expected);
  });

  it.each([
    ["a missing import", importing("gone.xsd"), 4, /import of gone\.xsd failed.*no such file/],
    [
      "an import that nothing meets",
      importing(""),
      5,
      /type o:Far \(\{urn:o\}Far\) is not defined.*imported with no location/,
    ],
    [
      "an unresolved type",
      wsdl(schema('\n<xs:element name="Order" type="t:Lost"/>')),
      5,
      /type t:Lost .* is not defined/,
    ],
    [
      "a type that follows another tool's appinfo",
      wsdl(
        schema(
          '<xs:annotation><xs:appinfo>\n  <a/>\r\n</xs:appinfo></xs:annotation>\n<xs:element name="Order" type="t:Lost"/>',
        ),
      ),
      7,
      /type t:Lost/,
    ],
    ["an unknown prefix", wsdl(schema('<xs:element name="Order" type="no:Lost"/>')), 4, /prefix of the type no:Lost/],
    ["a missing element", wsdl(schema("")), 6, /element t:Order .* is not defined/],
    ["a missing message", wsdl().replace('name="M"', 'name="N"'), 7, /message t:M .* is not defined/],
    ["a missing WSDL", definitions('<import namespace="urn:gone"/>'), 3, /urn:gone has no location/],
    [
      "a type that derives from itself",
      schema('<xs:simpleType name="A"><xs:restriction base="t:A"/></xs:simpleType>'),
      2,
      /derives from itself/,
    ],
    [
      "a group that holds itself",
      schema(
        '<xs:group name="G"><xs:sequence><xs:group ref="t:G"/></xs:sequence></xs:group><xs:complexType name="A"><xs:group ref="t:G"/></xs:complexType>',
      ),
      2,
      /contains itself/,
    ],
    ["a name that is none", schema('<xs:complexType name="a b"/>'), 2, /must be an XML name/],
    ["broken XML", wsdl().replace("</portType>", ""), 11, /not well formed/],
    [
      "a login page",
      "\n<!DOCTYPE html>\n<html><head><title>Sign in</title><meta charset=utf-8>",
      2,
      /HTML page \("Sign in"\).*login page/,
    ],
    ["WSDL 2.0", '<description xmlns="http://www.w3.org/ns/wsdl"/>', 1, /WSDL 2\.0/],
    ["an empty file", "", 1, /is empty/],
    [
      "an external entity",
      '<!DOCTYPE schema [<!ENTITY x SYSTEM "s.wsdl">]>\n<schema>&x;</schema>',
      2,
      /undefined entity/,
    ],
  ])("gives the document, the line and the cause of %s", async (_, content, line, cause) => {
    const path = files({ "s.wsdl": content })("s.wsdl");
    const error = await failure(path);
    expect(error.message).toMatch(cause);
    expect(error.message).toContain(`${path}, line ${line}: `);
  });

  it("leaves out, with a warning, a broken type that no operation needs", async () => {
    const types =
      '<xs:element name="Order" type="xs:int"/><xs:complexType name="A"><xs:attribute name="a" type="t:Lost"/></xs:complexType><xs:complexType name="B"><xs:sequence><xs:element name="a" type="t:A"/></xs:sequence></xs:complexType>';
    const description = await importMetadata(files({ "s.wsdl": wsdl(schema(types)) })());
    expect([description.types, description.warnings]).toEqual([[], [expect.stringMatching(/line 4: The type t:Lost/)]]);
  });
});

describe("the network", () => {
  it("loads each document of a cycle once, from the bare address", async () => {
    const back = FAR.replace("\n", '<xs:import namespace="urn:t" schemaLocation="?xsd=0"/>');
    const { origin, requests } = await serve({
      "/s?wsdl": wsdl(
        schema(
          '<xs:import namespace="urn:t" schemaLocation="?xsd=0"/><xs:import namespace="urn:o" schemaLocation="?xsd=1"/>',
          "urn:imports",
        ),
      ),
      "/s?xsd=0": schema(`<xs:import namespace="urn:o" schemaLocation="?xsd=1"/>${ORDER}`),
      "/s?xsd=1": back,
    });
    expect(await typesOf(`${origin}/s`)).toEqual(["Far"]);
    expect(requests.map(({ url }) => url).sort()).toEqual(["/s?wsdl", "/s?xsd=0", "/s?xsd=1"]);
  });

  it("reads no local file for a document from the network", async () => {
    const local = files({ "far.xsd": FAR })("far.xsd");
    const { origin } = await serve({
      "/url.wsdl": importing(pathToFileURL(local).href),
      "/path.wsdl": importing(local),
      "/beside.wsdl": importing(""),
    });
    expect((await failure(`${origin}/url.wsdl`)).message).toMatch(/url\.wsdl, line 4: .*may not refer to a local file/);
    // A POSIX path is a path on the server, and a drive letter is a scheme.
    expect((await failure(`${origin}/path.wsdl`)).message).toMatch(
      process.platform === "win32" ? /may not refer to a local/ : /answered 404/,
    );
    expect((await failure(`${origin}/beside.wsdl`)).message).toMatch(/o:Far .* is not defined/);
  });

  it("names a login page that it is sent to, and every place that it tried", async () => {
    const toLogin = (_, response) => response.writeHead(302, { location: "/login" }).end();
    const { origin } = await serve({ "/s?wsdl": toLogin, "/login": "<html><title>Sign in</title><body/></html>" });
    expect((await failure(`${origin}/s?wsdl`)).message).toContain(
      `${origin}/s?wsdl (redirected to ${origin}/login), line 1: This is an HTML page ("Sign in")`,
    );
    expect((await failure(`${origin}/s`)).message).toMatch(
      /No metadata was found.*HTML page.*answered 404.*s\/mex: MEX failed/s,
    );
  });

  it("gives headers to the WSDL, its imports and the calls, but to no other origin", async () => {
    const other = await serve({ "/far.xsd": FAR });
    const pages = {
      "/own.xsd": schema(`<xs:import namespace="urn:o" schemaLocation="${other.origin}/far.xsd"/>${ORDER}`),
    };
    const own = await serve(pages);
    pages["/s.wsdl"] = wsdl(schema('<xs:include schemaLocation="own.xsd"/>'), { address: "/call" });
    const description = await importMetadata(`${own.origin}/s.wsdl`, {
      http: { headers: { authorization: "secret" } },
    });
    const client = description.createClient();
    await expect(client.Do({ größe: 1 })).rejects.toThrow("404");
    await client.$close();
    const seen = ({ requests }) => requests.map(({ url, headers }) => `${url} ${headers.authorization}`);
    expect([seen(own), seen(other)]).toEqual([
      ["/s.wsdl secret", "/own.xsd secret", "/call secret"],
      ["/far.xsd undefined"],
    ]);
    expect(generateCode(description)).not.toContain("secret");
  });

  it("uses one proxy for the WSDL, its imports and the calls", async () => {
    const target = await serve({});
    const proxy = await serve({
      [`${target.origin}/s.wsdl`]: importing("far.xsd").replace("http://127.0.0.1:9/", "/call"),
      [`${target.origin}/far.xsd`]: FAR,
    });
    const client = (await importMetadata(`${target.origin}/s.wsdl`, { http: { proxy: proxy.origin } })).createClient();
    await expect(client.Do({ größe: 1 })).rejects.toThrow("404");
    await client.$close();
    expect([proxy.requests.length, target.requests.length]).toEqual([3, 0]);
  });

  it("fetches a local file's import unless it is offline, and bounds the number of documents", async () => {
    const { origin, requests } = await serve({ "/far.xsd": FAR });
    const path = files({ "s.wsdl": importing(`${origin}/far.xsd`) })();
    expect((await failure(path, { offline: true })).message).toMatch(/option offline/);
    await expect(importMetadata(path, { maxDocuments: 1 })).rejects.toThrow("maxDocuments");
    expect(requests).toEqual([]);
    expect(await typesOf(path)).toEqual(["Far"]);
  });
});
