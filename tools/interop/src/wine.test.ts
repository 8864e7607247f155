// The build, single sign-on and named pipes, on Windows' Node under Wine.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { basicHttp, createClient, messageSecurity, netTcp, windows, wsHttp } from "indigojs";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { ROOT } from "../../../scripts/workspace.mjs";
import { packed } from "./install.fixture.ts";
import { KERBEROS, PASSWORD, startRealm } from "./kerberos.fixture.ts";
import { describeWith } from "./peers.fixture.ts";
import { hostWho, Who } from "./secure-transport.fixture.ts";
import { FOR_WINDOWS, NODE_FOR_WINDOWS, startWine, WINE } from "./wine/wine.fixture.ts";

const SIGN_ON = ["--require", "./sspi-gaps.cjs", "single-sign-on.mjs"];
const BINDINGS = {
  netTcp: netTcp({ security: windows() }),
  basicHttp: basicHttp({ security: windows() }),
  messages: wsHttp({ security: messageSecurity("windows") }),
};

describeWith([WINE, KERBEROS], "Windows' Node", () => {
  const { home, tarball, project } = packed();
  let [app, wine, realm] = [];

  beforeAll(async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "node_modules/rolldown/package.json"), "utf8"));
    const specs = [tarball("indigojs"), NODE_FOR_WINDOWS, `rolldown@${version}`];
    app = await project("app", specs, {}, ["npm", "install", "--no-audit", "--no-fund", ...FOR_WINDOWS]);
    cpSync(new URL("wine", import.meta.url), app.cwd, { recursive: true });
    realm = await startRealm();
    for (const [name, value] of Object.entries(realm.env)) vi.stubEnv(name, value);
    wine = await startWine(home, app.cwd);
  });

  afterAll(async () => {
    await wine?.stop();
    await realm?.stop();
    vi.unstubAllEnvs();
  });

  it("builds a package whose files have CRLF, and runs the calculator on it", async () => {
    const cwd = join(app.cwd, "node_modules/@indigojs/framing");
    for (const file of readdirSync(join(cwd, "src"), { recursive: true }).filter((name) => name.endsWith(".ts")))
      writeFileSync(join(cwd, "src", file), readFileSync(join(cwd, "src", file), "utf8").replaceAll("\n", "\r\n"));
    for (const script of ["build.mjs", "bundle.mjs"]) cpSync(join(ROOT, "scripts", script), join(app.cwd, script));
    const built = () => readFileSync(join(cwd, "dist/index.js"), "utf8");
    const onLinux = built();
    writeFileSync(join(cwd, "dist/index.js"), "");
    await wine.node(["../../../build.mjs"], { cwd }).ended;
    expect(built()).toBe(onLinux);
    expect(readFileSync(join(cwd, "dist/index.d.ts"), "utf8")).toContain("export");

    mkdirSync(join(app.cwd, "examples"));
    cpSync(join(ROOT, "docs/examples/dist"), join(app.cwd, "examples"), { recursive: true });
    writeFileSync(join(app.cwd, "examples/package.json"), '{ "type": "module" }');
    expect(await wine.node(["examples/calculator.js"]).ended).toContain("115.99");
  });

  it("calls and serves over named pipes", async () => {
    expect((await wine.node(["pipes.mjs"]).ended).match(/^passed/gm)).toHaveLength(8);
  });

  it("logs in as the current user, with the ticket that it has", async () => {
    const words = [];
    for (const [kind, binding] of Object.entries(BINDINGS)) {
      const { address } = await hostWho(binding, { keytab: realm.keytab });
      words.push(kind, address, `${kind}/Kerberos`, address);
    }
    const names = (await wine.node([...SIGN_ON, "call", ...words]).ended).trim().split("\n");
    expect(names).toEqual(Array(6).fill("alice@INDIGO.TEST"));
  });

  it("falls back to NTLM, unless it is told not to", async () => {
    const stacks = {
      ...BINDINGS,
      "netTcp/Sign": netTcp({ security: windows({ protection: "sign" }) }),
      "basicHttp/Ntlm": basicHttp({ security: windows({ scheme: "ntlm" }) }),
      "netTcp/Kerberos": BINDINGS.netTcp,
    };
    const passwordOf = ({ domain }) => (domain === "CORP" ? PASSWORD : undefined);
    const words = [];
    for (const [stack, binding] of Object.entries(stacks))
      words.push(stack, (await hostWho(binding, { passwordOf })).address);
    await wine.node([...SIGN_ON, "remember", "CORP\\alice", PASSWORD]).ended;
    const output = await wine.node([...SIGN_ON, "call", ...words], { more: { KRB5CCNAME: realm.path("none") } }).ended;
    expect(output.trim().split("\n")).toEqual([
      ...Array(5).fill("CORP\\alice"),
      expect.stringMatching(/^Windows .*SSPI status/),
    ]);
  });

  it("lets a caller in with no credentials of its own", async () => {
    const stacks = Object.keys(BINDINGS).map((kind) => `${kind}/Kerberos`);
    const host = wine.node([...SIGN_ON, "serve", ...stacks], { more: { KRB5_KTNAME: realm.keytab } });
    const addresses = await vi.waitFor(() => JSON.parse(host.output()), { timeout: 60_000, interval: 200 });
    const answers = [];
    for (const [index, binding] of Object.values(BINDINGS).entries()) {
      const client = createClient(Who, { address: addresses[index], binding, identity: { spn: "host/localhost" } });
      answers.push(await client.Who({ text: "" }).then(JSON.parse, (error) => error.message + host.output()));
      client.$abort();
    }
    const roles = ["S-1-5-11", "NT AUTHORITY\\Authenticated Users", "BUILTIN\\Users"];
    expect(answers).toEqual(
      Array(3).fill(expect.arrayContaining([expect.stringContaining(`\\${userInfo().username}`), ...roles])),
    );
    await host.ended;
  });
});
