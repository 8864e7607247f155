// Runs on Windows' Node, with no credentials of its own: `call STACK ADDRESS…`, `serve STACK…` or
// `remember USER PASSWORD`.
import { createRequire } from "node:module";
import * as indigo from "indigojs";

const { createClient, implement, messageSecurity, operation, ServiceHost, serviceContract, spnego, t, windows } =
  indigo;
const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ input: { text: t.string }, output: t.string }) },
});

function bindingOf(stack) {
  const [kind, mechanism] = stack.split("/");
  const options = { Kerberos: { allowNtlm: false }, Ntlm: { scheme: "ntlm" }, Sign: { protection: "sign" } }[mechanism];
  if (kind === "messages")
    return indigo.wsHttp({ security: messageSecurity("windows", { negotiate: spnego(options) }) });
  return (kind === "netTcp" ? indigo.netTcp : indigo.basicHttp)({ security: windows(options) });
}

// Wine's users have no passwords. Its NTLM takes the one that the Credential Manager has for the host.
function remember(user, password) {
  const koffi = createRequire(import.meta.url)("koffi");
  const credential = koffi.struct({
    ...{ flags: "uint32", type: "uint32", target: "str16", comment: "str16", written: "uint64" },
    ...{ size: "uint32", secret: "str16", persist: "uint32", count: "uint32", attributes: "void *" },
    ...{ alias: "str16", user: "str16" },
  });
  const write = koffi.load("advapi32.dll").func("CredWriteW", "int", [koffi.pointer(credential), "uint32"]);
  const entry = { type: 2, target: "localhost", size: 2 * password.length, secret: password, persist: 2, user };
  if (!write(entry, 0)) throw new Error("CredWriteW failed.");
}

const [mode, ...words] = process.argv.slice(2);
if (mode === "remember") remember(...words);
else if (mode === "call") {
  for (let index = 0; index < words.length; index += 2) {
    const [binding, address] = [bindingOf(words[index]), words[index + 1]];
    const client = createClient(Who, { address, binding, identity: { spn: "host/localhost" } });
    console.log(await client.Who({ text: "" }).catch(({ message }) => message));
    await client.$close();
  }
} else {
  let left = words.length;
  const answer = (_, { identity }) => {
    if (--left === 0) setTimeout(() => process.exit(), 1000);
    return JSON.stringify([identity.name, ...identity.claims.map(({ value }) => value)]);
  };
  const host = new ServiceHost(implement(Who, { Who: answer }), { onError: console.error });
  for (const [index, binding] of words.map(bindingOf).entries())
    host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/${index}`, binding });
  await host.open();
  console.log(JSON.stringify(host.endpoints.map(({ address }) => `${address}`)));
}
