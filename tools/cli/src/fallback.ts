import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import type { ServiceContract } from "@indigojs/contract";
import type { Binding } from "@indigojs/core";

/** The plainest binding that can carry a contract. */
export function plainBinding({ session, callbacks }: ServiceContract): Binding {
  return session || callbacks.length > 0 ? netTcp({ security: "none" }) : basicHttp();
}
