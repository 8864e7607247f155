import {
  basicHttp,
  createClient,
  implement,
  messageSecurity,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  tls,
  windows,
} from "indigojs";
import { expect, it } from "vitest";

const contractOf = (level) =>
  serviceContract({ name: "IA", operations: { Pay: operation({ protectionLevel: { request: level } }) } });

function outcomes(level, binding, address, publicAddress) {
  const contract = contractOf(level);
  const attempts = [
    () => new ServiceHost(implement(contract, { Pay() {} })).addEndpoint({ address, binding, publicAddress }),
    () => createClient(contract, { address: publicAddress ?? address, binding }),
  ];
  return attempts.map((attempt) => {
    try {
      return attempt() && "accepted";
    } catch ({ message }) {
      return message;
    }
  });
}

it.each([
  ["none", basicHttp(), "http://127.0.0.1:0/", true],
  ["sign", basicHttp(), "http://127.0.0.1:0/", false],
  ["sign", basicHttp({ security: windows() }), "http://127.0.0.1:0/", false],
  ["encrypt-and-sign", basicHttp({ security: tls() }), "https://127.0.0.1:0/", true],
  ["sign", netTcp({ security: windows({ protection: "sign" }) }), "net.tcp://127.0.0.1:0/", true],
  ["sign", netTcp({ security: windows({ protection: "none" }) }), "net.tcp://127.0.0.1:0/", false],
  ["encrypt-and-sign", netTcp({ security: windows({ protection: "sign" }) }), "net.tcp://127.0.0.1:0/", false],
])("hosts and clients need a binding that gives the protection level %s (%#)", (level, binding, address, accepted) => {
  expect(outcomes(level, binding, address)).toEqual(
    Array(2).fill(accepted ? "accepted" : expect.stringContaining("cannot give")),
  );
});

it("counts the TLS of a proxy in front", () => {
  expect(outcomes("sign", basicHttp(), "http://127.0.0.1:0/", "https://shop.example/")).toEqual([
    "accepted",
    "accepted",
  ]);
});

it("says which levels message security needs", () => {
  const secured = (options) => basicHttp({ security: messageSecurity("certificate", options) });
  const [message] = outcomes("sign", secured(), "http://127.0.0.1:0/");
  const protectionLevels = JSON.parse(/protectionLevels: (.*)/.exec(message)[1]);
  expect(protectionLevels).toEqual({ "http://tempuri.org/IA/Pay": { request: "sign", reply: "encrypt-and-sign" } });
  expect(outcomes("sign", secured({ protectionLevels }), "http://127.0.0.1:0/")[0]).toBe("accepted");
});
