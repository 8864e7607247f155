// NTLM, Kerberos and SPNEGO, against Microsoft's client, .NET's NegotiateStream and MIT's GSSAPI.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import {
  basicHttp,
  createClient,
  messageCredential,
  messageSecurity,
  netHttp,
  netTcp,
  tls,
  windows,
  ws2007Http,
  wsHttp,
} from "indigojs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { WindowsClient, WindowsService } from "../../../packages/spnego/src/parties.ts";
import { KERBEROS, PASSWORD, startRealm } from "./kerberos.fixture.ts";
import { buildDotnet, DOTNET, describeWith, PEERS, start, startForTest } from "./peers.fixture.ts";
import { ca, hostWho, saved, service, Who } from "./secure-transport.fixture.ts";

const PYTHON = {
  name: "python3-gssapi",
  probe: ["/usr/bin/python3", "-c", "import gssapi"],
  install: "apt-get install python3-gssapi",
};

const login = { domain: "CORP", username: "alice", password: PASSWORD };
const passwordOf = ({ domain, username }) => (domain === "CORP" && username === "alice" ? PASSWORD : undefined);
const NAMES = { NTLM: "CORP\\alice", Kerberos: "alice@INDIGO.TEST" };
const webSocket = (options) => netHttp({ ...options, webSocket: "always" });
const identity = { spn: "host/localhost" };

describeWith([KERBEROS, DOTNET, PYTHON], "Windows authentication", () => {
  let [realm, credentials] = [];
  const peers = {};

  beforeAll(async () => {
    realm = await startRealm();
    for (const [name, value] of Object.entries(realm.env)) vi.stubEnv(name, value);
    credentials = { ...service, passwordOf, keytab: realm.keytab };
    const program = await buildDotnet("secure-transport");
    const env = { SSL_CERT_FILE: saved(realm.path("ca.pem"), ca), KRB5_KTNAME: realm.keytab };
    peers.Kerberos = start(realm.command(program, env));
    peers.NTLM = start(realm.command(program, { ...env, KRB5CCNAME: realm.path("none") }));
  }, 300_000);

  afterAll(async () => {
    await Promise.all(Object.values(peers).map((peer) => peer.stop()));
    await realm?.stop();
    vi.unstubAllEnvs();
  });

  describe.each(["NTLM", "Kerberos"])("by %s", (mechanism) => {
    const words = mechanism === "NTLM" ? [NAMES.NTLM, PASSWORD] : [];
    const own = mechanism === "NTLM" ? login : {};
    // .NET takes the SPN for HTTP from the address.
    const named = (address) => address.replace("127.0.0.1", "localhost");

    it.each([
      ["netTcp", netTcp, windows()],
      ["netTcp/Windows/Sign", netTcp, windows({ protection: "sign" })],
      ["basicHttp/Windows", basicHttp, windows()],
      ["wsHttp/Windows", wsHttp, [windows({ channelBinding: "always" }), tls()]],
      ["wsHttp/Message", wsHttp, [messageCredential("windows"), tls()]],
      ["wsHttp/NoContext/Message", wsHttp, [messageCredential("windows", { secureConversation: false }), tls()]],
      ["ws2007Http/Message", ws2007Http, [messageCredential("windows"), tls()]],
      ["netTcp/Message", netTcp, [messageCredential("windows"), tls()]],
      ["webSocket/Windows", webSocket, [windows({ channelBinding: "always" }), tls()]],
      ...(mechanism === "NTLM"
        ? [
            ["netTcp/Windows/None", netTcp, windows({ protection: "none" })],
            ["basicHttp/Ntlm", basicHttp, [windows({ scheme: "ntlm", channelBinding: "always" }), tls()]],
          ]
        : []),
    ])("serves Microsoft's client over %s", async (stack, preset, security) => {
      const { address, errors } = await hostWho(preset({ security }), credentials);
      const answer = await peers[mechanism].ask("call", stack, named(address), ...words);
      expect({ answer, errors }).toEqual({ answer: NAMES[mechanism], errors: [] });
    });

    it.each([
      ["EncryptAndSign", "encrypt-and-sign"],
      ["Sign", "sign"],
    ])("exchanges many frames with .NET's NegotiateStream at the level %s", async (level, protection) => {
      const socket = connect(Number(await peers[mechanism].ask("serve", level)), "127.0.0.1").pause();
      onTestFinished(() => socket.destroy());
      const upgrade = windows({ protection }).stream.upgrade.client(own);
      const { stream } = await upgrade(socket, { url: new URL("net.tcp://localhost/") });
      const sent = randomBytes(1_500_000);
      const chunks = [];
      stream.on("data", (chunk) => chunks.push(chunk));
      for (let offset = 0, size = 1; offset < sent.length; offset += size, size = (size * 7) % 150_001)
        stream.write(sent.subarray(offset, offset + size));
      await vi.waitFor(() => expect(chunks.reduce((sum, { length }) => sum + length, 0)).toBe(sent.length), 20_000);
      await once(stream.end(), "close");
      expect(Buffer.concat(chunks).equals(sent)).toBe(true);
      // MIT's Kerberos always agrees to encrypt.
      const encrypted = level === "EncryptAndSign" || mechanism === "Kerberos" ? "True" : "False";
      expect(await peers[mechanism].readLine()).toBe(`${NAMES[mechanism]} signed=True encrypted=${encrypted}`);
    });
  });

  it.each([
    ["a wrong password", "netTcp", "guess", /wrong password/],
    ["too little protection", "netTcp/Windows/Sign", PASSWORD, /agreed only to the protection "sign"/],
  ])("refuses Microsoft's client with %s", async (_, stack, password, reason) => {
    const { address, errors, callers } = await hostWho(netTcp({ security: windows() }), credentials);
    expect(await peers.NTLM.ask("call", stack, address, NAMES.NTLM, password)).toMatch(
      /^failed SecurityNegotiationException/,
    );
    expect(errors.join()).toMatch(reason);
    expect(callers).toEqual([]);
  });

  it.each([
    ["a wrong password", { ...login, password: "guess" }, {}, /refused the Windows authentication/],
    ["too little protection", login, { protection: "sign" }, /wants more protection/],
  ])("is refused by .NET's NegotiateStream with %s", async (_, given, options, reason) => {
    const socket = connect(Number(await peers.NTLM.ask("serve", "EncryptAndSign")), "127.0.0.1").pause();
    onTestFinished(() => socket.destroy());
    await expect(
      windows(options).stream.upgrade.client(given)(socket, { url: new URL("net.tcp://localhost/") }),
    ).rejects.toThrow(reason);
    expect(await peers.NTLM.readLine()).toMatch(/^failed/);
  });

  describe("against GSSAPI's own mechanisms", () => {
    function gssapi(words, env) {
      const peer = startForTest(realm.command(["/usr/bin/python3", join(PEERS, "gssapi", "peer.py"), ...words], env));
      return async (command, token = Buffer.alloc(0)) => {
        const line = await peer.ask(command, token.toString("base64"));
        if (line.startsWith("failed ")) throw new Error(line);
        return line ? Buffer.from(line, "base64") : undefined;
      };
    }

    async function exchange(first, second) {
      let token = await first();
      for (let turn = 0; token; turn++) token = await (turn % 2 === 0 ? second : first)(token);
    }

    async function checkSealing(context, peer) {
      expect(context).toMatchObject({ done: true, protection: "encrypt-and-sign" });
      for (const size of [1, 100, 60_000]) {
        const data = randomBytes(size);
        expect((await peer("unwrap", context.wrap(data))).equals(data)).toBe(true);
        expect(context.unwrap(await peer("wrap", data)).equals(data)).toBe(true);
      }
      const token = await peer("wrap", Buffer.from("once"));
      context.unwrap(token);
      expect(() => context.unwrap(token)).toThrow(/replayed/);
    }

    it.each([
      ["NTLM", "ntlm", login, NAMES.NTLM],
      ["NTLM in SPNEGO", "spnego", login, NAMES.NTLM],
      ["Kerberos in SPNEGO", "spnego", {}, NAMES.Kerberos],
    ])("logs in by %s", async (_, mechanism, given, name) => {
      const peer = gssapi(["accept", mechanism], { KRB5_KTNAME: realm.keytab });
      const terms = { target: "host/localhost", protection: "encrypt-and-sign" };
      const context = new WindowsClient(given, {})[mechanism === "ntlm" ? "bare" : "negotiate"](terms);
      await exchange(
        (token) => context.step(token),
        (token) => peer("step", token),
      );
      expect(`${await peer("name")}`).toBe(name);
      await checkSealing(context, peer);
    });

    it("logs in by NTLM with nothing signed, as on HTTP", async () => {
      const peer = gssapi(["accept", "ntlm"]);
      const context = new WindowsClient(login, {}).bare({ target: "HTTP/localhost", protection: "none" });
      await exchange(
        (token) => context.step(token),
        (token) => peer("step", token),
      );
      expect(`${await peer("name")}`).toBe(NAMES.NTLM);
    });

    it.each([
      ["NTLM", ["ntlm", NAMES.NTLM, PASSWORD], true, NAMES.NTLM],
      ["NTLM in SPNEGO", ["spnego", NAMES.NTLM, PASSWORD], true, NAMES.NTLM],
      ["Kerberos in SPNEGO", ["spnego"], true, NAMES.Kerberos],
      ["NTLM, its second choice, when there is no keytab", ["spnego"], false, NAMES.NTLM],
    ])("takes a login by %s", async (_, words, hasKeytab, name) => {
      const peer = gssapi(["initiate", ...words]);
      const context = new WindowsService(hasKeytab ? credentials : { passwordOf }, {}).accept();
      await exchange(
        (token) => peer("step", token),
        (token) => context.step(token),
      );
      expect(context.identity).toEqual({ name, kind: "windows" });
      await checkSealing(context, peer);
    });

    it.each([
      [
        "altered",
        async (peer) =>
          (await peer("wrap", Buffer.from("data"))).map((byte, index) => (index === 40 ? byte ^ 1 : byte)),
      ],
      ["only signed", (peer) => peer("sign", Buffer.from("data"))],
      ["out of turn", async (peer) => (await peer("wrap", Buffer.from("lost"))) && peer("wrap", Buffer.from("data"))],
    ])("refuses Kerberos data that is %s", async (_, spoil) => {
      const peer = gssapi(["initiate", "spnego"]);
      const context = new WindowsService(credentials, {}).accept();
      await exchange(
        (token) => peer("step", token),
        (token) => context.step(token),
      );
      context.unwrap(await peer("wrap", Buffer.from("first")));
      const token = await spoil(peer);
      expect(() => context.unwrap(token)).toThrow(/integrity check/);
    });
  });

  describe.each([
    ["netTcp", (options) => netTcp({ security: windows(options) })],
    ["https", (options) => basicHttp({ security: [windows({ channelBinding: "always", ...options }), tls()] })],
    ["a WebSocket", (options) => webSocket({ security: windows(options) })],
  ])("Indigo's Kerberos client on %s", (_, bindingOf) => {
    async function call(given, more = {}, options = {}) {
      const binding = bindingOf(options);
      const host = await hostWho(binding, credentials);
      const client = createClient(Who, {
        address: host.address,
        binding,
        identity,
        credentials: { ca, ...given },
        ...more,
      });
      onTestFinished(() => client.$abort());
      const answers = await Promise.all([1, 2, 3].map(() => client.Who({ text: "" }).catch((error) => error)));
      return { ...host, answer: answers[2] };
    }

    it("logs in from the ticket cache, a keytab or a password, to an SPN or a UPN", async () => {
      expect((await call({})).answer).toBe(NAMES.Kerberos);
      expect((await call({}, { identity: { upn: "orders@indigo.test" } })).answer).toBe(NAMES.Kerberos);
      expect((await call({}, { identity: { dns: "localhost" } })).answer).toBe(NAMES.Kerberos);
      expect((await call({ keytab: realm.robotKeytab })).answer).toBe("robot@INDIGO.TEST");
      expect((await call({ ...login, domain: "indigo.test" }, {}, { allowNtlm: false })).answer).toBe(NAMES.Kerberos);
    });

    it.each([
      [
        "an unknown SPN",
        {},
        { identity: { spn: "host/unknown" } },
        /log in to host\/unknown: .*not found.*identity: { spn }/,
      ],
      ["another service's SPN", {}, { identity: { spn: "host/elsewhere" } }, /refused|401/],
      ["a wrong password", { username: "alice", password: "guess" }, {}, /Kerberos could not log in/],
      ["a user with no ticket", { username: "robot" }, {}, /kinit/],
    ])("fails with %s, and delivers nothing", async (_title, given, more, reason) => {
      const { answer, callers } = await call(given, more, { allowNtlm: false });
      expect(answer).toMatchObject({ code: "ACCESS_DENIED", message: expect.stringMatching(reason) });
      expect(callers).toEqual([]);
    });
  });

  it("negotiates signed and encrypted messages by Kerberos", async () => {
    const binding = wsHttp({ security: messageSecurity("windows") });
    const { address } = await hostWho(binding, credentials);
    const client = createClient(Who, { address, binding, identity });
    expect(await client.Who({ text: "" })).toBe(NAMES.Kerberos);
    await client.$close();
  });

  it("refuses a Kerberos ticket that is replayed, or bound to another channel", async () => {
    const acceptor = new WindowsService(credentials, {});
    const ticket = (channelBinding) =>
      new WindowsClient({}, {}).negotiate({ target: "host/localhost", protection: "sign", channelBinding }).step();
    const token = await ticket();
    await acceptor.accept().step(token);
    await expect(acceptor.accept().step(token)).rejects.toThrow(/replay/);
    const channelBinding = Buffer.from("this channel");
    await expect(acceptor.accept({ channelBinding }).step(await ticket(Buffer.from("another")))).rejects.toThrow(
      /not bound/,
    );
    await expect(acceptor.accept({ channelBinding, requireBinding: true }).step(await ticket())).rejects.toThrow(
      /not bound/,
    );
  });
});
