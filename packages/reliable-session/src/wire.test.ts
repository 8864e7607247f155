// A service over HTTP, spoken to in raw XML as the two specifications give it.
import { Binding, callerIdentity } from "@indigojs/core";
import { dialogOf } from "@indigojs/core/dialogs";
import { textEncoder } from "@indigojs/encoder-text";
import { httpTransport } from "@indigojs/transport-http";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { memoryStore, plugin, reliableSession } from "./index.ts";

const NAMESPACES = {
  "2005/02": "http://schemas.xmlsoap.org/ws/2005/02/rm",
  "1.1": "http://docs.oasis-open.org/ws-rx/wsrm/200702",
};
const WSA = "http://www.w3.org/2005/08/addressing";

/** Stands in for a security element: it believes the headers `User` and `Issuer`. */
const trusting = {
  kind: "protocol",
  name: "trusting",
  shapes: (inner) => inner,
  buildChannelListener(shape, uri, context) {
    const listener = context.buildInnerListener(shape, uri);
    const accept = listener.accept.bind(listener);
    listener.accept = async () => {
      const channel = await accept();
      const receive = channel?.receive.bind(channel);
      const identify = (request) => {
        const name = request?.message.headers.find("User", "")?.element.text;
        const issuer = request?.message.headers.find("Issuer", "")?.element.text;
        if (name)
          request.message.properties.set(callerIdentity, { name, kind: "test", certificate: issuer && { issuer } });
        return request;
      };
      return channel && Object.assign(channel, { receive: () => receive().then(identify) });
    };
    return listener;
  },
};

function find(element, name) {
  return element.elements().flatMap((child) => [...(child.localName === name ? [child] : []), ...find(child, name)]);
}

async function service(version, options = {}) {
  const rm = NAMESPACES[version];
  const errors = [];
  const binding = new Binding([reliableSession({ version, ...options }), trusting, textEncoder(), httpTransport()]);
  const listener = binding.buildChannelListener("one-way-session", "http://127.0.0.1:0/raw", {
    onError: (error) => errors.push(error),
  });
  await listener.open();
  onTestFinished(() => listener.abort());
  let ids = 0;
  async function post(action, header, body = "") {
    const response = await fetch(listener.uri, {
      method: "POST",
      headers: { "content-type": "application/soap+xml" },
      body: `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="${WSA}" xmlns:r="${rm}"><s:Header>
        <a:Action>${action}</a:Action><a:MessageID>urn:id:${++ids}</a:MessageID>${header}</s:Header><s:Body>${body}</s:Body></s:Envelope>`,
    });
    const answer = XmlElement.parse((await response.text()) || "<empty/>");
    return {
      id: find(answer, "Identifier")[0]?.text,
      ranges: find(answer, "AcknowledgementRange").map(
        (range) => `${range.attribute("Lower")}-${range.attribute("Upper")}`,
      ),
      room: Number(find(answer, "BufferRemaining")[0]?.text),
      fault: find(answer, "Value")
        .map(({ text }) => text.replace(/.*:/, ""))
        .join("/"),
      reason: find(answer, "Text")[0]?.text,
    };
  }
  const create = (header = "", acksTo = `${WSA}/anonymous`) =>
    post(
      `${rm}/CreateSequence`,
      header,
      `<r:CreateSequence><r:AcksTo><a:Address>${acksTo}</a:Address></r:AcksTo></r:CreateSequence>`,
    );
  async function begin(header) {
    const [{ id }, channel] = await Promise.all([
      create(header),
      listener.accept().then(async (each) => (await each.open()) ?? each),
    ]);
    const send = (number, more = "", body = `<n>${number}</n>`) =>
      post(
        "urn:put",
        `<r:Sequence s:mustUnderstand="1"><r:Identifier>${id}</r:Identifier><r:MessageNumber>${number}</r:MessageNumber></r:Sequence>${more}`,
        body,
      );
    const next = async () => (await channel.receive())?.body.elements()[0].text;
    return { id, channel, send, next };
  }
  return { rm, post, create, begin, errors, listener };
}

describe.each(Object.keys(NAMESPACES))("in version %s", (version) => {
  it("acknowledges ranges, holds messages behind a gap, and drops copies", async () => {
    const { send, next } = await (await service(version)).begin();
    for (const number of [1, 3, 4, 6]) await send(number);
    expect(await send(3)).toMatchObject({ ranges: ["1-1", "3-4", "6-6"], room: 252 });
    expect((await send(2)).ranges).toEqual(["1-4", "6-6"]);
    expect([await next(), await next(), await next(), await next()]).toEqual(["1", "2", "3", "4"]);
  });

  it("takes no more than its window, and always has room to fill a gap", async () => {
    const { send, next } = await (await service(version, { maxTransferWindowSize: 3 })).begin();
    for (const number of [2, 3, 4, 500]) await send(number);
    expect(await send(1)).toMatchObject({ ranges: ["1-3"], room: 0 });
    expect((await send(4)).ranges).toEqual(["1-3"]);
    await next();
    expect((await send(4)).ranges).toEqual(["1-4"]);
  });

  it.each(["5000", "9223372036854775807"])(
    "faults at message number %s, and still delivers what it had acknowledged",
    async (number) => {
      const store = memoryStore();
      const { send, next, channel } = await (await service(version, { store })).begin();
      await send(1);
      await send(3);
      expect(await send(number)).toMatchObject({
        fault: "Sender/SequenceTerminated",
        reason: expect.stringContaining("maxTransferWindowSize"),
      });
      expect(await next()).toBe("1");
      await expect(next()).rejects.toMatchObject({ code: "DIALOG_TERMINATED" });
      await channel.close();
      await expect.poll(() => store.listSetAside()).toMatchObject([{ number: 3 }]);
      expect((await send(2)).fault).toBe("Sender/UnknownSequence");
    },
  );

  it.each(["0", "-1", "1.5", "", "1e3", "9".repeat(400)])(
    "refuses the message number %j, and the session goes on",
    async (number) => {
      const { send } = await (await service(version)).begin();
      expect((await send(number)).reason).toContain("MessageNumber must be a whole number");
      expect((await send(1)).ranges).toEqual(["1-1"]);
    },
  );

  it("fails a session that is terminated with a gap", async () => {
    const { rm, post, begin } = await service(version);
    const { id, send, next } = await begin();
    await send(2);
    const answer = await post(
      `${rm}/TerminateSequence`,
      "",
      `<r:TerminateSequence><r:Identifier>${id}</r:Identifier></r:TerminateSequence>`,
    );
    expect(answer.fault).toBe("Sender/SequenceTerminated");
    await expect(next()).rejects.toThrow("still missing");
  });

  it("refuses a flood of new sequences past either limit, and serves the one that it has", async () => {
    const { create, begin, listener } = await service(version, { maxPendingSessions: 2, maxSessions: 4 });
    const { send } = await begin();
    const flood = async (count, waiting) => {
      const answers = [];
      for (let sent = 0; sent < count; sent++)
        create().then(
          (answer) => answers.push(answer),
          () => {},
        );
      await expect.poll(() => answers.length, { timeout: 20_000 }).toBe(count - waiting);
      return new Set(answers.map(({ fault, reason }) => `${fault} ${/option (\w+)/.exec(reason)?.[1]}`));
    };
    expect(await flood(100, 2)).toEqual(
      new Set(["Receiver/CreateSequenceRefused/ConnectionLimitReached maxPendingSessions"]),
    );
    await Promise.all([listener.accept(), listener.accept()]);
    expect(await flood(100, 1)).toEqual(new Set(["Receiver/CreateSequenceRefused/ConnectionLimitReached maxSessions"]));
    expect((await send(1)).ranges).toEqual(["1-1"]);
  });

  it("sends acknowledgements nowhere but back", async () => {
    const { create } = await service(version);
    expect(await create("", "urn:elsewhere")).toMatchObject({
      fault: "Sender/CreateSequenceRefused",
      reason: expect.stringContaining("AcksTo"),
    });
  });

  it("does not pretend to bind a sequence to a security token", async () => {
    const { create } = await service(version);
    expect((await create('<r:UsesSequenceSTR s:mustUnderstand="1"/>')).reason).toContain("UsesSequenceSTR");
  });

  it("keeps a sequence to the caller who began it", async () => {
    const { send, channel } = await (await service(version)).begin("<User>ann</User>");
    expect(dialogOf(channel).identity).toEqual({ name: "ann", kind: "test" });
    expect([(await send(1, "<User>bob</User>")).fault, (await send(1)).fault]).toEqual([
      "Sender/UnknownSequence",
      "Sender/UnknownSequence",
    ]);
    expect((await send(1, "<User>ann</User>")).ranges).toEqual(["1-1"]);
  });

  it.each([
    ["in memory", () => ({})],
    ["in a store", () => ({ store: memoryStore() })],
  ])("keeps a sequence %s from a namesake whose certificate has another issuer", async (_, options) => {
    const from = (issuer) => `<User>CN=ann</User><Issuer>${issuer}</Issuer>`;
    const { send } = await (await service(version, options())).begin(from("CN=Sales"));
    expect((await send(1, from("CN=Partners"))).fault).toBe("Sender/UnknownSequence");
    expect((await send(1, from("CN=Sales"))).ranges).toEqual(["1-1"]);
  });

  it("does not acknowledge a message that is too broken to store", async () => {
    const { send } = await (await service(version, { store: memoryStore() })).begin();
    expect(await send(1, "", "<a><b></a>")).toMatchObject({
      ranges: [],
      reason: expect.stringContaining("cannot be read"),
    });
  });
});

describe("policy", () => {
  const exported = (options) => reliableSession(options).exportPolicy({})[0];
  function imported(assertion) {
    const find = (localName, namespace) => (assertion.is(localName, namespace) ? assertion : undefined);
    return plugin.policyImporters[0].import({ find, claim: find })?.options;
  }

  it("is WCF's for the defaults", () => {
    expect(`${exported({})}`).toBe(
      '<wsrm:RMAssertion xmlns:wsrm="http://schemas.xmlsoap.org/ws/2005/02/rm/policy"><wsrm:InactivityTimeout Milliseconds="600000"/><wsrm:AcknowledgementInterval Milliseconds="200"/></wsrm:RMAssertion>',
    );
  });

  it.each([
    {},
    { version: "1.1" },
    { version: "1.1", ordered: false, inactivityTimeoutMs: 5000, acknowledgementIntervalMs: 7 },
  ])("reads back %j", (options) => {
    expect(imported(XmlElement.parse(`${exported(options)}`))).toEqual(options);
  });

  it("does not take on a sequence that must be bound to a security token", () => {
    const text = `${exported({ version: "1.1" })}`.replace("<wsrmp:DeliveryAssurance>", "<wsrmp:SequenceSTR/>$&");
    expect(imported(XmlElement.parse(text))).toBeUndefined();
  });
});
