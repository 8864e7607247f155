import type { Duplex } from "node:stream";
import type { StreamUpgrade, UpgradedStream } from "@indigojs/core/security";
import type { Protection, SecurityContext } from "@indigojs/spnego";
import { type MechanismOptions, targetName, WindowsClient, WindowsService } from "@indigojs/spnego";
import { handshake } from "./handshake.ts";
import { ProtectedStream } from "./protected-stream.ts";

/** .NET's NegotiateStream (MS-NNS), as WCF's `WindowsStreamSecurityBindingElement` has it. */
export function negotiateUpgrade(protection: Protection, options: MechanismOptions): StreamUpgrade {
  async function run(
    stream: Duplex,
    context: SecurityContext,
    side: "client" | "service",
    peer: string,
  ): Promise<UpgradedStream> {
    try {
      await handshake(stream, context, side, protection, peer);
    } catch (thrown) {
      context.dispose();
      throw thrown;
    }
    const { identity } = context;
    if (context.protection !== "none") return { stream: new ProtectedStream(stream, context), identity };
    context.dispose();
    return { stream, identity };
  }
  return {
    protocol: "application/negotiate",
    confidential: protection === "encrypt-and-sign",
    signs: protection !== "none",
    client(credentials) {
      const client = new WindowsClient(credentials, options);
      return (stream, target) => {
        const terms = { target: targetName(target, "host"), protection };
        // With no protection, MS-NNS 3.1.4.1 has NTLM go without SPNEGO.
        const bare = protection === "none" && client.mechanism === "ntlm";
        return run(
          stream,
          bare ? client.bare(terms) : client.negotiate(terms),
          "client",
          `The service at ${target.url.href}`,
        );
      };
    },
    service(credentials) {
      const service = new WindowsService(credentials, options);
      return (stream) => run(stream, service.accept({ protection }), "service", "A client");
    },
  };
}
