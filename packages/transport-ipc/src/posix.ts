import type { Duplex } from "node:stream";
import {
  type CallerIdentity,
  CommunicationError,
  ConfigurationError,
  optionalModule,
  type TransportSecurity,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";

export const POSIX_UPGRADE = "application/unixposix";
// CoreWCF's metadata says nothing of this security.
export const POSIX_POLICY = "urn:indigojs:uds:policy";

const [SOL_SOCKET, SO_PEERCRED] = [1, 17];

/** Node cannot ask the kernel who is at the other end of a socket, so this asks the C library. */
function callerReader(): (stream: Duplex) => CallerIdentity {
  let koffi: typeof import("koffi");
  try {
    koffi = optionalModule("koffi", import.meta.url) as typeof koffi;
  } catch (cause) {
    throw new ConfigurationError(
      "A service with posixIdentity() needs the optional package koffi, which is not installed or cannot run here.",
      { cause },
    );
  }
  const libc = koffi.load(null as never);
  const isLinux = process.platform === "linux";
  const ask = libc.func(
    isLinux ? "int getsockopt(int, int, int, void *, void *)" : "int getpeereid(int, void *, void *)",
  );
  const getpwuid = libc.func("void *getpwuid(uint32_t)");
  return (stream) => {
    const fd = (stream as { _handle?: { fd?: number } })._handle?.fd ?? -1;
    // The process, the user and the group.
    const ids = new Uint32Array(3);
    const status = isLinux
      ? ask(fd, SOL_SOCKET, SO_PEERCRED, ids, Uint32Array.of(ids.byteLength))
      : ask(fd, ids.subarray(1), ids.subarray(2));
    // Linux answers for a TCP socket too, with the user -1.
    if (status !== 0 || ids[1] === 2 ** 32 - 1)
      throw new CommunicationError(
        "ACCESS_DENIED",
        "The system does not say who the client is. posixIdentity() needs a Unix socket.",
      );
    const entry = getpwuid(ids[1]);
    const claims = [
      { type: "uid", value: `${ids[1]}` },
      { type: "gid", value: `${ids[2]}` },
    ];
    return { kind: "posix", name: entry ? koffi.decode(entry, "const char *") : `${ids[1]}`, claims };
  };
}

/**
 * Returns transport security that identifies each caller by the Unix user that runs it, as reported by the kernel. It
 * is CoreWCF's default on a Unix socket.
 *
 * @example
 * ```ts
 * netUds({ security: posixIdentity() }); // context.identity is { kind: "posix", name: "ann", claims }
 * ```
 */
export function posixIdentity(): TransportSecurity {
  return {
    kind: "transport-security",
    name: "posixIdentity",
    module: "@indigojs/transport-ipc",
    options: {},
    stream: {
      transportToken: new XmlElement("PosixIdentity", POSIX_POLICY, { prefix: "uds" }),
      upgrade: {
        protocol: POSIX_UPGRADE,
        confidential: false,
        client: () => async (stream) => ({ stream }),
        service() {
          const callerOf = callerReader();
          return async (stream) => ({ stream, identity: callerOf(stream) });
        },
      },
    },
  };
}
