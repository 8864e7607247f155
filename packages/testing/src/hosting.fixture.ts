import { createClient, ServiceHost } from "indigojs";
import { onTestFinished } from "vitest";

/** Opens a host for one test. `errors` collects what its hook hears, and `connect` makes clients of it. */
export async function hosted(service, binding, { endpoint: endpointOptions, ...options } = {}) {
  const errors = [];
  const host = new ServiceHost(service, { onError: (error, info) => errors.push({ error, ...info }), ...options });
  const endpoint = host.addEndpoint({
    address: `${binding.transport.schemes[0]}://127.0.0.1:0/test`,
    binding,
    ...endpointOptions,
  });
  onTestFinished(() => host.abort());
  await host.open();
  const connect = (more = {}, contract = endpoint.contract) => {
    const client = createClient(contract, { address: endpoint.address, binding, ...more });
    onTestFinished(() => client.$abort());
    return client;
  };
  return { host, endpoint, errors, connect };
}

/** A promise that the test resolves. */
export function gate() {
  let open = null;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
