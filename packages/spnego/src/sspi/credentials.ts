import { denied, type Login } from "../context.ts";
import { describe, sspi } from "./library.ts";

/** The security packages that are used. `Negotiate` is Windows' own SPNEGO. */
export type Package = "Negotiate" | "Kerberos" | "NTLM";

/** A credential of Windows'. It is freed once nothing refers to it. */
export interface Credential {
  readonly handle: Buffer;
}

const USE = { service: 1, client: 2 };
const UNICODE = 2;

const unused = new FinalizationRegistry<Buffer>((handle) => sspi().FreeCredentialsHandle(handle));

/** `SEC_WINNT_AUTH_IDENTITY_W`, with its three texts behind it. */
function identityOf({ username, domain, password }: Login): Buffer {
  const texts = [username, domain, password];
  const bytes = Buffer.alloc(48 + 2 * (texts.join("").length + texts.length));
  let offset = 48;
  for (const [index, text] of texts.entries()) {
    bytes.writeBigUInt64LE(sspi().address(bytes) + BigInt(offset), 16 * index);
    bytes.writeUInt32LE(text.length, 16 * index + 8);
    offset += bytes.write(`${text}\0`, offset, "utf16le");
  }
  bytes.writeUInt32LE(UNICODE, 44);
  return bytes;
}

/** Returns the credential of the process's own account, or of a login. Windows renews its tickets by itself. */
export function credentialOf(side: "client" | "service", name: Package, login?: Login): () => Promise<Credential> {
  const { AcquireCredentialsHandleW, lanes } = sspi();
  let current: Promise<Credential> | undefined;
  const acquire = async (): Promise<Credential> => {
    const [handle, identity] = [Buffer.alloc(16), login ? identityOf(login) : null];
    const args = [null, name, USE[side], null, identity, null, null, handle, Buffer.alloc(8)];
    const status = await lanes[side].call(AcquireCredentialsHandleW, ...args);
    identity?.fill(0);
    if (status !== 0) throw denied(`Windows has no ${name} credentials for this account: ${describe(status)}.`);
    const credential = { handle };
    unused.register(credential, handle);
    return credential;
  };
  return () => {
    current ??= acquire().catch((thrown) => {
      current = undefined;
      throw thrown;
    });
    return current;
  };
}
