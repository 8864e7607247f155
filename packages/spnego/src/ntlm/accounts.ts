import type { CallerIdentity, Credentials, MaybeAsync } from "@indigojs/core";
import { checkedUser } from "@indigojs/trust";
import { denied } from "../context.ts";
import { hmacMd5, responseKey, same } from "./keys.ts";

/** How a service names itself in its challenges. */
export interface ServerNames {
  readonly computer: string;
  readonly domain: string;
  readonly dnsDomain: string;
}

/** A client's answer to a challenge. */
export interface NtlmProof {
  /** The domain and the user name together. */
  readonly name: string;
  readonly username: string;
  readonly domain: string;
  readonly workstation: string;
  readonly nonce: Buffer;
  /** The NTLMv2 response. */
  readonly response: Buffer;
}

/** A caller whose answer was right. */
export interface ProvedUser {
  readonly identity: CallerIdentity;
  /** The session's base key. */
  readonly key: Buffer;
}

/** Whoever knows the callers' passwords. */
export interface NtlmAccounts {
  names(): MaybeAsync<ServerNames>;
  /** Rejects unless the answer is right. */
  verify(proof: NtlmProof): Promise<ProvedUser>;
}

/** The application's own accounts. */
export function ownAccounts(passwordOf: NonNullable<Credentials["passwordOf"]>): NtlmAccounts {
  return {
    // Anyone can ask for a challenge, so it does not give the machine's name away.
    names: () => ({ computer: "INDIGO", domain: "INDIGO", dnsDomain: "INDIGO" }),
    async verify({ name, username, domain, nonce, response }) {
      const [proof, blob] = [response.subarray(0, 16), response.subarray(16)];
      const keys: Buffer[] = [];
      const proved = await checkedUser(name, passwordOf, {}, async (named) => {
        const password = await passwordOf(named);
        const known = typeof password === "string";
        const key = responseKey(username, domain, known ? password : "");
        keys.push(key);
        return same(hmacMd5(key, nonce, blob), proof) && known;
      });
      if (proved === undefined) throw denied(`The user ${JSON.stringify(name)} is unknown, or gave a wrong password.`);
      return { identity: { name: proved, kind: "windows" }, key: hmacMd5(keys[0] as Buffer, proof) };
    },
  };
}
