import { writeFileSync } from "node:fs";
import { implement, operation, ServiceHost, serviceContract, t } from "indigojs";
import { onTestFinished } from "vitest";

export * from "@indigojs/testing/tls-certificates";

export const Who = serviceContract({
  name: "IWho",
  operations: { Who: operation({ input: { text: t.string }, output: t.string }) },
});

/** Hosts IWho for one test. `callers` has the name of each call's sender. */
export async function hostWho(binding, credentials, scheme = binding.transport.schemes[0]) {
  const [errors, callers] = [[], []];
  const answer = ({ text }, { identity }) => {
    callers.push(identity?.name ?? "anonymous");
    return callers.at(-1) + text;
  };
  const host = new ServiceHost(implement(Who, { Who: answer }), {
    credentials,
    onError: (error) => errors.push(error.message),
  });
  const endpoint = host.addEndpoint({ address: `${scheme}://127.0.0.1:0/who`, binding });
  onTestFinished(() => host.abort());
  await host.open();
  return { address: `${endpoint.address}`, errors, callers };
}

/** Writes a file, and gives its path. */
export function saved(path, content) {
  writeFileSync(path, content);
  return path;
}
