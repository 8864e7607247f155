// A reply has the level of its operation, whatever its own action is and whichever way it travels.

import { hosted } from "@indigojs/testing/hosting";
import { clientCredentials, hostCredentials, Problem, wiretap } from "@indigojs/testing/security";
import {
  basicHttp,
  FaultError,
  implement,
  messageSecurity,
  netTcp,
  operation,
  serviceContract,
  t,
  textEncoder,
  wsHttp,
} from "indigojs";
import { describe, expect, it } from "vitest";

const asked = (name) =>
  operation({ input: { how: t.string }, output: t.string, faults: [Problem], replyAction: `urn:answer-to-${name}` });

function answer({ how }) {
  if (how === "declared") throw new FaultError("No", { type: Problem, detail: { Why: "tell-tale" } });
  if (how === "undeclared") throw new FaultError("tell-tale");
  return "tell-tale";
}

const operations = { Ask: asked("ask"), AskResponse: asked("ask-response") };
const Plain = serviceContract({ name: "IPlain", operations });
const Duplex = serviceContract({
  name: "IDuplex",
  operations: { ...operations, AskBack: operation({ input: { how: t.string } }) },
  callback: serviceContract({ name: "IBack", operations: { Back: asked("back") } }),
});

async function setUp(preset, options) {
  const security = messageSecurity("certificate", { negotiate: false, ...options });
  const own = { Ask: answer, AskResponse: answer };
  const AskBack = (input, { callback }) => callback.Back(input).then(ignore, ignore);
  const service = preset === netTcp ? implement(Duplex, { ...own, AskBack }) : implement(Plain, own);
  const { connect, errors } = await hosted(service, preset({ security, encoder: textEncoder() }), {
    credentials: hostCredentials,
  });
  const tap = wiretap();
  const client = connect({
    binding: preset({ security, encoder: tap.encoder }),
    credentials: clientCredentials,
    ...(preset === netTcp && { callbacks: { Back: answer } }),
  });
  /** Makes a call, and tells whether its tell-tale text could be read on the wire. */
  const shows = async (name, how) => {
    const [sent, received] = [tap.sent.length, tap.received.length];
    const outcome = await client[name]({ how }).catch((error) => error);
    if (name !== "AskBack") expect(outcome).toEqual(how.endsWith("declared") ? expect.any(FaultError) : "tell-tale");
    expect(errors).toEqual([]);
    return [...tap.sent.slice(sent), ...tap.received.slice(received)].join().includes("tell-tale");
  };
  return shows;
}

function ignore() {}

describe.each([
  ["requests", wsHttp, {}],
  ["a connection", netTcp, {}],
  ["a connection with no conversation", netTcp, { secureConversation: false }],
  ["a connection with certificates alone", netTcp, { secureConversation: false, protection: "asymmetric" }],
])("over %s", (_name, preset, options) => {
  const names = preset === netTcp ? ["Ask", "AskBack"] : ["Ask"];
  const levelsOf = (level) => ({ Ask: level, ...(preset === netTcp && { Back: level }) });

  it("hides the results and the faults of an operation whose level is above the binding's", async () => {
    const protectionLevels = levelsOf("encrypt-and-sign");
    const shows = await setUp(preset, { ...options, protectionLevel: "sign", protectionLevels });
    for (const name of names)
      for (const how of ["result", "declared", "undeclared"]) expect(await shows(name, how), name + how).toBe(false);
    expect(await shows("AskResponse", "result")).toBe(true);
  });

  it("only signs those of an operation whose level is below, but for a fault that it does not declare", async () => {
    const shows = await setUp(preset, { ...options, protectionLevels: levelsOf("sign") });
    for (const name of names)
      for (const how of ["result", "declared", "undeclared"])
        expect(await shows(name, how), name + how).toBe(how !== "undeclared");
  });

  it.each([
    ["sign", "encrypt-and-sign"],
    ["encrypt-and-sign", "sign"],
  ])("gives a declared fault its own level beside replies at %s", async (protectionLevel, level) => {
    const shows = await setUp(preset, { ...options, protectionLevel, faultLevels: { AskProblemFault: level } });
    expect([await shows("Ask", "result"), await shows("Ask", "declared")]).toEqual([
      protectionLevel === "sign",
      level === "sign",
    ]);
    expect(await shows("AskResponse", "declared")).toBe(protectionLevel === "sign");
  });

  it("does not take a request whose name ends in Response for another operation's reply", async () => {
    const shows = await setUp(preset, { ...options, protectionLevels: { Ask: "none" } });
    expect(await shows("AskResponse", "tell-tale")).toBe(false);
  });
});

it("refuses a level for a fault that no operation declares", async () => {
  await expect(setUp(wsHttp, { faultLevels: { AskProblem: "sign" } })).rejects.toThrow(
    /name AskProblem, .* There are: AskProblemFault/,
  );
});

it("gives every reply the highest level where there is no addressing, as WCF's clients expect", async () => {
  const shows = await setUp(basicHttp, {
    protectionLevel: "sign",
    faultLevels: { AskProblemFault: "encrypt-and-sign" },
  });
  expect([await shows("AskResponse", "result"), await shows("Ask", "declared")]).toEqual([false, false]);
});
