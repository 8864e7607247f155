import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { createGuard, httpSecurity } from "@indigojs/http-server";
import { windows } from "@indigojs/security-windows";
import { ca, service } from "@indigojs/testing/tls-certificates";
import { httpAuthentication } from "@indigojs/transport-security";
import { expect, it, onTestFinished } from "vitest";
import { importMetadata } from "../index.ts";

const credentials = { ca, username: "ann", password: "secret", token: "t0ken" };
const keys = {
  passwordOf: () => "secret",
  checkPassword: ({ password }) => password === "secret",
  checkToken: (token) => (token === "t0ken" ? { name: "ann" } : undefined),
};

const schema = (content) =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:a">${content}</schema>`;

/** Serves a schema that includes another, both behind a login. `seen` has each request's Authorization header. */
async function serve(scheme, security, included = "b.xsd") {
  const guard = createGuard(httpSecurity("the test", { security }), {
    credentials: keys,
    reportError: () => undefined,
  });
  const seen = [];
  const server = (scheme === "https" ? createSecureServer(service) : createServer()).on(
    "request",
    async (request, response) => {
      seen.push(request.headers.authorization);
      const { identity, challenges } = await guard(request);
      response.writeHead(identity ? 200 : 401, { "www-authenticate": challenges });
      const content =
        request.url === "/a.xsd" ? `<include schemaLocation="${included}"/>` : '<element name="b" type="int"/>';
      response.end(identity && schema(content));
    },
  );
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { origin: `${scheme}://127.0.0.1:${server.address().port}`, seen };
}

it.each([
  ["NTLM", "http", windows()],
  ["Digest", "http", httpAuthentication("digest")],
  ["Basic", "https", httpAuthentication("basic")],
  ["a bearer token", "https", httpAuthentication("bearer")],
])("fetches a document and its imports with %s", async (_, scheme, security) => {
  const { origin } = await serve(scheme, security);
  expect((await importMetadata(`${origin}/a.xsd`, { credentials })).elements).toHaveLength(1);
  const wrong = { ...credentials, password: "guess", token: "guess" };
  await expect(importMetadata(`${origin}/a.xsd`, { credentials: wrong })).rejects.toThrow(
    /401 Unauthorized. It offers/,
  );
});

it.each(["basic", "bearer"])("sends no %s secret over plain http", async (scheme) => {
  const { origin, seen } = await serve("http", httpAuthentication(scheme));
  await expect(importMetadata(`${origin}/a.xsd`, { credentials })).rejects.toThrow(/only over https/);
  expect(seen).toEqual([undefined]);
});

it("does not log in to an origin that the user did not name", async () => {
  const other = await serve("http", windows());
  const { origin } = await serve("http", windows(), `${other.origin}/b.xsd`);
  await expect(importMetadata(`${origin}/a.xsd`, { credentials })).rejects.toThrow(
    /401.*only to the addresses that you name/,
  );
  expect(other.seen).toEqual([undefined]);
});

it("tries a wrong password once while it looks for a service's metadata", async () => {
  const { origin, seen } = await serve("https", httpAuthentication("basic"));
  await expect(
    importMetadata(`${origin}/service`, { credentials: { ...credentials, password: "guess" } }),
  ).rejects.toThrow(/401/);
  expect(seen.filter(Boolean)).toHaveLength(1);
});
