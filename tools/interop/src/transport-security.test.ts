// TLS and HTTP authentication, against Microsoft's client and curl.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { basicHttp, createClient, httpAuthentication, netHttp, netTcp, tls, windows, wsHttp } from "indigojs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { buildDotnet, DOTNET, describeWith, OPENSSL, run, start } from "./peers.fixture.ts";
import { alice, ca, caKey, hostWho, saved, service, stranger, Who } from "./secure-transport.fixture.ts";

describeWith([DOTNET, OPENSSL], "Microsoft's client with transport security", () => {
  const credentials = {
    ...service,
    ca,
    checkPassword: ({ username, password }) => username === "zoë" && password === "pä:ss",
    passwordOf: ({ username }) => (username === "zoë" ? "pä:ss" : undefined),
  };
  const webSocket = (options) => netHttp({ ...options, webSocket: "always" });
  const mutual = tls({ client: "certificate" });
  let [folder, peer] = [];
  const logins = { none: [], password: ["zoë", "pä:ss"], wrong: ["zoë", "guess"] };

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "indigo-tls-"));
    for (const [name, { cert, key }] of Object.entries({ alice, service, stranger })) {
      const [pem, pfx] = [saved(join(folder, `${name}.pem`), `${key}\n${cert}`), join(folder, `${name}.pfx`)];
      await run(["openssl", "pkcs12", "-export", "-in", pem, "-out", pfx, "-passout", "pass:pw"]);
      logins[name] = [pfx, "pw"];
    }
    peer = start([
      "env",
      `SSL_CERT_FILE=${saved(join(folder, "ca.pem"), ca)}`,
      ...(await buildDotnet("secure-transport")),
    ]);
  }, 300_000);

  afterAll(async () => {
    await peer?.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  it.each([
    ["netTcp/None", netTcp, tls(), "none", "anonymous"],
    ["netTcp/Certificate", netTcp, mutual, "alice", "CN=alice"],
    ["basicHttp/None", basicHttp, tls(), "none", "anonymous"],
    ["basicHttp/Certificate", basicHttp, mutual, "alice", "CN=alice"],
    ["basicHttp/Basic", basicHttp, tls({ client: "basic" }), "password", "zoë"],
    ["basicHttp/Digest", basicHttp, tls({ client: "digest" }), "password", "zoë"],
    ["basicHttp/Basic", basicHttp, httpAuthentication("basic"), "password", "zoë"],
    ["wsHttp/Basic", wsHttp, tls({ client: "basic" }), "password", "zoë"],
    ["wsHttp/Certificate", wsHttp, mutual, "alice", "CN=alice"],
    ["webSocket/None", webSocket, tls(), "none", "anonymous"],
    ["webSocket/Certificate", webSocket, mutual, "alice", "CN=alice"],
    ["webSocket/Basic", webSocket, tls({ client: "basic" }), "password", "zoë"],
    ["webSocket/Digest", webSocket, httpAuthentication("digest"), "password", "zoë"],
  ])("calls over %s", async (stack, preset, security, login, caller) => {
    const { address, errors } = await hostWho(preset({ security }), credentials);
    expect(await peer.ask("call", stack, address, ...logins[login])).toBe(caller);
    expect(errors).toEqual([]);
  });

  it.each([
    ["netTcp/Certificate", netTcp, mutual, "stranger", /is not trusted/],
    ["netTcp/None", netTcp, mutual, "none", /showed no certificate/],
    ["netTcp/Windows", netTcp, tls(), "password", /this endpoint has TLS/],
    ["basicHttp/Certificate", basicHttp, mutual, "stranger", /is not trusted|showed no certificate/],
    ["basicHttp/Basic", basicHttp, tls({ client: "basic" }), "wrong", /wrong password/],
    ["basicHttp/Digest", basicHttp, tls({ client: "digest" }), "wrong", /wrong password/],
  ])("is refused over %s with the wrong credentials", async (stack, preset, security, login, reason) => {
    const { address, errors, callers } = await hostWho(preset({ security }), credentials);
    expect(await peer.ask("call", stack, address, ...logins[login])).toMatch(/^failed/);
    expect(errors.join()).toMatch(reason);
    expect(callers).toEqual([]);
  });

  it.each([
    ["netTcp", netTcp],
    ["basicHttp", basicHttp],
    ["a WebSocket", webSocket],
  ])("takes OpenSSL's PFX files on %s", async (_, preset) => {
    const pfxOf = (name) => ({ ca, pfx: readFileSync(logins[name][0]), passphrase: "pw" });
    const binding = preset({ security: mutual });
    const { address } = await hostWho(binding, pfxOf("service"));
    const client = createClient(Who, { address, binding, credentials: pfxOf("alice") });
    expect(await client.Who({ text: "" })).toBe("CN=alice");
    await client.$close();
  });

  it.each([
    ["netTcp", netTcp],
    ["basicHttp", basicHttp],
  ])("refuses a certificate that OpenSSL has revoked on %s", async (name, preset) => {
    const index = saved(join(folder, `${name}.index`), "");
    const issuer = saved(join(folder, "issuer.pem"), `${caKey}\n${ca}`);
    const config = saved(join(folder, "ca.cnf"), `[ca]\ndefault_ca=own\n[own]\ndatabase=${index}\ndefault_md=sha256\n`);
    const openssl = (...words) =>
      run(["openssl", "ca", "-config", config, "-cert", issuer, "-keyfile", issuer, ...words]);
    await openssl("-revoke", join(folder, "alice.pem"));
    const crl = await openssl("-gencrl", "-crldays", "1");
    const binding = preset({ security: mutual });
    const { address, errors } = await hostWho(binding, { ...credentials, crl });
    const call = async (holder) => {
      const client = createClient(Who, { address, binding, credentials: { ca, crl, ...holder } });
      return client.Who({ text: "" }).finally(() => client.$abort());
    };
    await expect(call(alice)).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    expect(errors.join()).toMatch(/CERT_REVOKED/);
    expect(await call(service)).toBe("CN=localhost");
  });
});

describeWith(
  { name: "curl", probe: ["curl", "--version"], install: "apt-get install curl" },
  "curl with HTTP authentication",
  () => {
    const ENVELOPE =
      '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><Who xmlns="http://tempuri.org/"><text>!</text></Who></s:Body></s:Envelope>';
    const credentials = {
      passwordOf: () => "secret",
      checkToken: (token) => (token === "t0ken" ? { name: "ann" } : undefined),
    };

    it.each([
      ["Digest", httpAuthentication("digest"), ["--digest", "-u", "ann:secret"]],
      ["a bearer token", httpAuthentication("bearer"), ["--oauth2-bearer", "t0ken"]],
      ["NTLM", windows(), ["--ntlm", "-u", "ann:secret"]],
    ])("logs in by %s, and expects 100 Continue", async (_, security, login) => {
      const { address, errors } = await hostWho(basicHttp({ security }), credentials);
      const headers = ["content-type: text/xml", 'soapaction: "http://tempuri.org/IWho/Who"', "expect: 100-continue"];
      const reply = await run([
        "curl",
        "-sS",
        "--noproxy",
        "*",
        ...login,
        ...headers.flatMap((header) => ["-H", header]),
        "-d",
        ENVELOPE,
        address,
      ]);
      expect(reply).toContain("<WhoResult>ann!</WhoResult>");
      expect(errors).toEqual([]);
    });
  },
);
