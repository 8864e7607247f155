import type { Credentials } from "@indigojs/core";

/** One certificate with its key, which both sides use and trust. */
export interface Keys {
  readonly cert: string;
  readonly key: string;
}

export function credentialsOf(keys: Keys): Credentials {
  return {
    ...keys,
    ca: keys.cert,
    serviceCert: keys.cert,
    username: "bench",
    password: "secret",
    checkPassword: ({ password }) => password === "secret",
  };
}
