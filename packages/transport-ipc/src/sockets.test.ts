import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { writeConfig } from "@indigojs/config";
import { bank } from "@indigojs/testing/security";
import { generateCode, importMetadata, loadConfig, netTcp, netUds, posixIdentity, serviceMetadata } from "indigojs";
import { expect, it, onTestFinished } from "vitest";

function pathOf(name = "bank") {
  const folder = mkdtempSync(join(tmpdir(), "indigo-uds-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}
const at = (path, security = "none", options) =>
  bank(netUds({ security }), { endpoint: { address: `net.uds://${path}` }, ...options });

it("tells a service which user runs its client", async () => {
  const { connect, calls } = await at(pathOf(), posixIdentity());
  const { username, uid } = userInfo();
  expect(await connect().Who()).toBe(`posix ${username}`);
  expect(calls[0].identity.claims).toContainEqual({ type: "uid", value: `${uid}` });
  await expect(connect({}, { binding: netUds({ security: "none" }) }).Who()).rejects.toThrow(
    "security: posixIdentity()",
  );
});

it("names no user on a TCP connection", async () => {
  const { connect, calls } = await bank(netTcp({ security: posixIdentity() }));
  await expect(connect().Who()).rejects.toThrow();
  expect(calls).toEqual([]);
});

it.each(["bank", "bank.sock", "my bänk"])(
  "serves MEX below the socket %s, for code and for configuration",
  async (name) => {
    const { endpoint } = await at(pathOf(name), posixIdentity(), { behaviors: [serviceMetadata()] });
    const description = await importMetadata(endpoint.address);
    expect(generateCode(description)).toContain("binding: netUds({ security: posixIdentity() })");
    const { text, warnings } = await writeConfig(description.endpoints);
    const config = await loadConfig("app.config", { content: text });
    await using client = config.createClient(description.contracts[0]);
    expect([warnings, await client.Echo({ text: "hi" })]).toEqual([[], "hi"]);
  },
);

it("reads unixDomainSocketBinding with CoreWCF's default security", async () => {
  const { endpoint } = await at(pathOf(), posixIdentity());
  const content = JSON.stringify({
    client: [{ address: endpoint.address, binding: "unixDomainSocketBinding", contract: "IBank" }],
  });
  await using client = (await loadConfig("indigo.json", { content })).createClient(endpoint.contract);
  expect(await client.Who()).toMatch(/^posix /);
});

it("takes over a socket that a killed process has left, and no other file", async () => {
  const [path, file] = [pathOf(), pathOf()];
  const other = spawn(process.execPath, [
    "-e",
    'net.createServer((s) => s.destroy()).listen(process.argv[1], () => console.log("up"))',
    path,
  ]);
  onTestFinished(() => other.kill());
  await once(other.stdout, "data");
  await expect(at(path)).rejects.toMatchObject({ code: "LISTEN_FAILED" });
  other.kill("SIGKILL");
  await once(other, "exit");
  const { host, connect } = await at(path);
  expect(await connect().Echo({ text: "hi" })).toBe("hi");
  host.abort();
  await expect.poll(() => existsSync(path)).toBe(false);
  await expect(connect().Touch()).rejects.toMatchObject({ code: "ENDPOINT_NOT_FOUND" });
  writeFileSync(file, "kept");
  await expect(at(file)).rejects.toMatchObject({ code: "LISTEN_FAILED" });
  expect(readFileSync(file, "utf8")).toBe("kept");
});

it.each([
  ["orders/run/orders.sock", "names no socket"],
  [`/tmp/${"x".repeat(110)}`, "Choose a shorter one"],
])("refuses the place %s", (path, problem) => expect(at(path)).rejects.toThrow(problem));
