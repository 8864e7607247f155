import { isUtf8 } from "node:buffer";
import { ConfigurationError } from "@indigojs/core";
import type { HttpAuthentication } from "@indigojs/core/security";
import { checkedUser } from "@indigojs/trust";
import { loginOf, refusal } from "./users.ts";

/** RFC 7617. The client does not wait to be challenged. */
export function basic(realm: string): HttpAuthentication {
  const challenges = [`Basic realm="${realm}", charset="UTF-8"`];
  return {
    schemes: ["basic"],
    client(credentials) {
      const { name, password } = loginOf(credentials, "Basic");
      if (name.includes(":"))
        throw new ConfigurationError("Basic authentication cannot carry a user name with a colon.");
      const header = `Basic ${Buffer.from(`${name}:${password}`).toString("base64")}`;
      return () => {
        const left = [header];
        return { next: () => left.pop() };
      };
    },
    service({ checkPassword }) {
      if (!checkPassword)
        throw new ConfigurationError("A service with Basic authentication needs credentials: { checkPassword }.");
      return async ({ authorization }) => {
        if (!authorization) return { challenges };
        const bytes = Buffer.from(authorization.token ?? "", "base64");
        // .NET Framework sends Latin-1, whatever the challenge says.
        const text = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
        const colon = text.indexOf(":");
        if (colon < 1) return { challenges, error: refusal("A client's Basic credentials hold no user name.") };
        const name = text.slice(0, colon);
        const proved = await checkedUser(name, checkPassword, { password: text.slice(colon + 1) }, checkPassword);
        if (proved !== undefined) return { identity: { name: proved, kind: "username" } };
        return { challenges, error: refusal(`The user ${JSON.stringify(name)} is unknown, or gave a wrong password.`) };
      };
    },
  };
}
