import type { Plugin } from "@indigojs/core";
import { transportSecurityImporter } from "@indigojs/core/security";
import { framedPlugin } from "@indigojs/framing";
import { unixDomainSocketTransport } from "./element.ts";
import { namedPipeTransport } from "./pipes/element.ts";
import { POSIX_POLICY, posixIdentity } from "./posix.ts";

/** Adds net.pipe, net.uds and `posixIdentity()` to metadata import and configuration files. */
export const plugin: Plugin = {
  name: "posixIdentity",
  includes: [framedPlugin(unixDomainSocketTransport), framedPlugin(namedPipeTransport)],
  policyImporters: [
    transportSecurityImporter(
      (context) => context.claimToken((token) => token.is("PosixIdentity", POSIX_POLICY)) && posixIdentity(),
    ),
  ],
  sections: {
    elements: { unixPosixIdentity: { shape: {}, read: () => posixIdentity() } },
    write: ({ name }) => (name === "posixIdentity" ? { unixPosixIdentity: {} } : undefined),
  },
};
