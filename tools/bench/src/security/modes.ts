import { type Binding, basicHttp, messageCredential, messageSecurity, netTcp, tls, wsHttp } from "indigojs";

const DIRECT = { negotiate: false, secureConversation: false };

/** The stacks to compare. Each transport's first has no security. */
export const MODES: Readonly<Record<string, () => Binding>> = {
  "wsHttp, none": () => wsHttp({ security: "none" }),
  "wsHttp, TLS": () => wsHttp({ security: tls() }),
  "wsHttp, TLS + user name": () => wsHttp({ security: [messageCredential("username", DIRECT), tls()] }),
  "wsHttp, TLS + certificate": () => wsHttp({ security: [messageCredential("certificate", DIRECT), tls()] }),
  "wsHttp, TLS + conversation": () => wsHttp({ security: [messageCredential("username"), tls()] }),
  "wsHttp, message: conversation": () => wsHttp({ security: messageSecurity("certificate") }),
  "wsHttp, message: symmetric": () => wsHttp({ security: messageSecurity("certificate", DIRECT) }),
  "basicHttp, none": () => basicHttp(),
  "basicHttp, message: asymmetric, signed": () =>
    basicHttp({ security: messageSecurity("certificate", { protectionLevel: "sign" }) }),
  "basicHttp, message: asymmetric": () => basicHttp({ security: messageSecurity("certificate") }),
  "netTcp, none": () => netTcp({ security: "none" }),
  "netTcp, TLS": () => netTcp({ security: tls() }),
  "netTcp, TLS + conversation": () => netTcp({ security: [messageCredential("username"), tls()] }),
  "netTcp, message: conversation": () => netTcp({ security: messageSecurity("certificate") }),
};
