import { randomUUID } from "node:crypto";
import { bytes, gss, type Handle, KERBEROS } from "./library.ts";

const INITIATE = 1;
const ACCEPT = 2;
const ONLY_KERBEROS = { count: 1, elements: [KERBEROS] };
const PRINCIPAL_NAME = bytes(Buffer.from("2a864886f71201020201", "hex"));

/** A credential of the library's. It is freed once nothing refers to it. */
export interface Credential {
  readonly handle: Handle;
}

const unused = new FinalizationRegistry<Handle>((handle) => gss().call("release_cred", [handle]));

function hold(handle: Handle): Credential {
  const credential = { handle };
  unused.register(credential, handle);
  return credential;
}

/** Lends a principal's name to some work. */
export async function withName<T>(principal: string, work: (name: Handle) => Promise<T>): Promise<T> {
  const name: [Handle] = [null];
  gss().call("import_name", bytes(principal), PRINCIPAL_NAME, name);
  try {
    return await work(name[0]);
  } finally {
    gss().call("release_name", name);
  }
}

function store(entries: Record<string, string>): object {
  const elements = Object.entries(entries).map(([key, value]) => ({ key, value }));
  return { count: elements.length, elements };
}

/** A service's keys, from a keytab or else the system's. It throws if there are none. */
export function serviceCredential(keytab: string | undefined): Credential {
  const handle: [Handle] = [null];
  if (keytab) gss().call("acquire_cred_from", null, 0, ONLY_KERBEROS, ACCEPT, store({ keytab }), handle, null, [0]);
  else gss().call("acquire_cred", null, 0, ONLY_KERBEROS, ACCEPT, handle, null, [0]);
  return hold(handle[0]);
}

/** Where a client's tickets come from. With none of these, they come from the default ticket cache. */
interface TicketSource {
  readonly principal?: string | undefined;
  readonly password?: string | undefined;
  readonly keytab?: string | undefined;
}

// A cache in memory outlives its credential, so all the clients of one principal and keytab share one.
const caches = new Map<string, string>();

async function acquire({ principal, password, keytab }: TicketSource): Promise<[Credential, number]> {
  const handle: [Handle] = [null];
  const seconds: [number] = [0];
  const call = (name: Handle): Promise<number> => {
    const usage = [0, ONLY_KERBEROS, INITIATE];
    const results = [handle, null, seconds];
    if (password !== undefined)
      return gss().callOffThread("client", "acquire_cred_with_password", name, bytes(password), ...usage, ...results);
    if (keytab === undefined) return gss().callOffThread("client", "acquire_cred", name, ...usage, ...results);
    const key = JSON.stringify([principal, keytab]);
    const ccache = caches.get(key) ?? `MEMORY:${randomUUID()}`;
    caches.set(key, ccache);
    return gss().callOffThread(
      "client",
      "acquire_cred_from",
      name,
      ...usage,
      store({ client_keytab: keytab, ccache }),
      ...results,
    );
  };
  await (principal ? withName(principal, call) : call(null));
  return [hold(handle[0]), seconds[0]];
}

/** Returns a client's credential, and gets a new one when half of its life has passed. */
export function clientCredentials(source: TicketSource): () => Promise<Credential> {
  if (Object.values(source).every((value) => value === undefined)) return async () => ({ handle: null });
  let current: Promise<Credential> | undefined;
  let renewAt = 0;
  const renew = async (): Promise<Credential> => {
    renewAt = Infinity;
    try {
      const [credential, seconds] = await acquire(source);
      renewAt = Date.now() + Math.min(seconds / 2, 3600) * 1000;
      return credential;
    } catch (thrown) {
      renewAt = 0;
      throw thrown;
    }
  };
  return () => {
    if (current === undefined || Date.now() >= renewAt) current = renew();
    return current;
  };
}
