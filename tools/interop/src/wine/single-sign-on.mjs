// Runs on Windows' Node, with no credentials of its own: `call STACK ADDRESS…` or `serve STACK…`.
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
  const options = mechanism === "Kerberos" ? { allowNtlm: false } : {};
  if (kind === "messages")
    return indigo.wsHttp({ security: messageSecurity("windows", { negotiate: spnego(options) }) });
  return (kind === "netTcp" ? indigo.netTcp : indigo.basicHttp)({ security: windows(options) });
}

// Wine cannot give the token of a caller whom it has let in, so the process's own token stands in.
function standInForCallersToken() {
  const koffi = createRequire(import.meta.url)("koffi");
  const { load } = koffi;
  const open = load("advapi32.dll").func("int OpenProcessToken(intptr_t, uint32, void *)");
  koffi.load = (file) => ({
    func: (declaration) =>
      declaration.includes("QuerySecurityContextToken")
        ? (_context, token) => Number(!open(-1, 8, token))
        : load(file).func(declaration),
  });
}

const [mode, ...words] = process.argv.slice(2);
if (mode === "call") {
  for (let index = 0; index < words.length; index += 2) {
    const [binding, address] = [bindingOf(words[index]), words[index + 1]];
    const client = createClient(Who, { address, binding, identity: { spn: "host/localhost" } });
    console.log(await client.Who({ text: "" }).catch(({ message }) => message));
    await client.$close();
  }
} else {
  standInForCallersToken();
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
