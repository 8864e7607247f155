// Each side against plain HTTP and XML that follows the outlines of the specification, with its version of addressing.
import { allowHosts, Binding, Fault, Message } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { httpTransport } from "@indigojs/transport-http";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { openSource, recorder, Weather } from "./eventing.fixture.ts";
import { subscribe } from "./index.ts";

const WSE = "http://schemas.xmlsoap.org/ws/2004/08/eventing";
const WSA = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
const BY_ACTION = "http://schemas.xmlsoap.org/ws/2006/02/devprof/Action";
const binding = new Binding([textEncoder({ addressing: "2004/08" }), httpTransport()]);

const envelope = (verb, body, header = "") => `
  <s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="${WSA}" xmlns:e="${WSE}" xmlns:x="urn:x">
    <s:Header><a:Action> ${WSE}/${verb} </a:Action><a:MessageID>uuid:1</a:MessageID>${header}</s:Header>
    <s:Body><e:${verb}>${body}</e:${verb}></s:Body>
  </s:Envelope>`;
const reference = (name, address, more = "") => `<e:${name}><a:Address> ${address} </a:Address>${more}</e:${name}>`;
const deliveryTo = (address, more) => `<e:Delivery>${reference("NotifyTo", address, more)}</e:Delivery>`;
const headerOf = (message, ...name) => message.element("Header").element(...name)?.text;
const bodyOf = (message) => message.element("Body").element();
const names = (element) => element.elements(undefined, WSE).map((child) => child.localName);

async function post({ address }, ...parts) {
  const headers = { "content-type": "application/soap+xml" };
  return XmlElement.parse(await (await fetch(address, { method: "POST", headers, body: envelope(...parts) })).text());
}

it("takes a subscription through its life", async () => {
  const [source, sink] = await Promise.all([openSource(binding), recorder()]);
  const mine = "<a:ReferenceProperties><x:Mine>41</x:Mine></a:ReferenceProperties>";
  const until = new Date(Date.now() + 60_000).toISOString();
  const filter = `<e:Filter Dialect="${BY_ACTION}"> urn:other urn:sky/IWeather/Wind </e:Filter>`;
  const request = `${reference("EndTo", sink.address)}${deliveryTo(sink.address, mine)}<e:Expires>${until}</e:Expires>${filter}`;
  const answer = await post(source, "Subscribe", request);
  expect([headerOf(answer, "Action", WSA), headerOf(answer, "RelatesTo", WSA), names(bodyOf(answer))]).toEqual([
    `${WSE}/SubscribeResponse`,
    "uuid:1",
    ["SubscriptionManager", "Expires"],
  ]);
  expect(Math.abs(Date.parse(bodyOf(answer).element("Expires").text) - Date.parse(until))).toBeLessThan(5000);
  const manager = bodyOf(answer).element("SubscriptionManager");
  const id = `${manager.element("ReferenceParameters", WSA).element("Identifier", WSE)}`;
  expect(manager.element("Address", WSA).text).toBe(source.address);
  expect(bodyOf(await post(source, "Renew", "<e:Expires>PT2M</e:Expires>", id)).text).toBe("PT120S");
  expect(bodyOf(await post(source, "GetStatus", "", id)).text).toMatch(/^PT1\d\d(\.\d+)?S$/);

  source.publish("Note", { text: "filtered out" });
  source.publish("Wind", { knots: 9 });
  await source.close();
  const [event, end] = sink.envelopes;
  expect([
    headerOf(event, "Action"),
    headerOf(event, "To"),
    headerOf(event, "Mine", "urn:x"),
    bodyOf(event).text,
  ]).toEqual(["urn:sky/IWeather/Wind", sink.address, "41", "9"]);
  expect([headerOf(end, "Action"), names(bodyOf(end)), bodyOf(end).element("Status").text]).toEqual([
    `${WSE}/SubscriptionEnd`,
    ["SubscriptionManager", "Status", "Reason"],
    `${WSE}/SourceShuttingDown`,
  ]);
});

it.each([
  ["urn:sky/IWeather", 1],
  ["urn:sky/IWeather/", 1],
  ["urn:sky/IWea", 0],
])("matches the filter %s by whole segments", async (uri, count) => {
  const [source, sink] = await Promise.all([openSource(binding), recorder()]);
  await post(source, "Subscribe", `${deliveryTo(sink.address)}<e:Filter Dialect="${BY_ACTION}">${uri}</e:Filter>`);
  expect(source.subscriptionCount).toBe(count);
});

// No event is published in these, so nothing connects to the address.
const delivery = deliveryTo("http://127.0.0.1:1/");
it.each([
  ["Subscribe", '<e:Delivery Mode="urn:pull"/>', "Sender", "DeliveryModeRequestedUnavailable", "SupportedDeliveryMode"],
  ["Subscribe", `${delivery}<e:Expires>PT0S</e:Expires>`, "Sender", "InvalidExpirationTime"],
  ["Subscribe", `${delivery}<e:Expires>2004-06-26T21:07:00Z</e:Expires>`, "Sender", "InvalidExpirationTime"],
  ["Subscribe", `${delivery}<e:Filter>//x:a</e:Filter>`, "Sender", "FilteringRequestedUnavailable", "SupportedDialect"],
  ["Subscribe", "", "Sender", "InvalidMessage"],
  ["Subscribe", "<e:Delivery><e:NotifyTo/></e:Delivery>", "Sender", "InvalidMessage"],
  ["Subscribe", deliveryTo(`${WSA}/role/anonymous`), "Sender", "InvalidMessage"],
  ["Renew", "", "Receiver", "UnableToRenew"],
  ["GetStatus", "", "Sender", "DestinationUnreachable"],
  ["Enumerate", "", "Sender", "ActionNotSupported"],
])("answers a bad %s with the specification's fault (%#)", async (verb, body, code, subcode, ...detail) => {
  const source = await openSource(binding);
  const answer = await post(source, verb, body);
  const fault = Fault.read(bodyOf(answer).reader());
  expect([fault.code, fault.subcodes[0].localName, fault.detail[0]?.localName]).toEqual([code, subcode, detail[0]]);
  expect([headerOf(answer, "Action"), source.subscriptionCount]).toEqual([`${WSA}/fault`, 0]);
});

it("keeps wse:Identifier, whose schema takes no attribute, out of WS-Addressing 1.0", async () => {
  const { address } = await openSource(new Binding([textEncoder(), httpTransport()]));
  const body = envelope("Subscribe", delivery).replace(WSA, "http://www.w3.org/2005/08/addressing");
  const response = await fetch(address, { method: "POST", headers: { "content-type": "application/soap+xml" }, body });
  const manager = bodyOf(XmlElement.parse(await response.text())).element("SubscriptionManager");
  expect(manager.element("ReferenceParameters").element().namespace).toBe("urn:indigo:eventing");
});

it("sends to another host only when its policy allows it", async () => {
  const [own, other] = await Promise.all([recorder(), recorder({ host: "127.0.0.2" })]);
  const strict = await openSource(binding);
  for (const request of [deliveryTo(other.address), reference("EndTo", other.address) + deliveryTo(own.address)])
    expect(bodyOf(await post(strict, "Subscribe", request)).text).toMatch(/EventSourceUnableToProcess.*addressPolicy/);
  expect(strict.publish("Wind", { knots: 1 })).toBe(0);
  await strict.close();
  const open = await openSource(binding, { addressPolicy: allowHosts("127.0.0.2") });
  await post(open, "Subscribe", deliveryTo(other.address));
  open.publish("Wind", { knots: 2 });
  await open.close();
  expect(other.envelopes.map((each) => bodyOf(each).text)).toEqual(["2"]);
});

function sourceManagedAt(address) {
  const parameters = "<a:ReferenceParameters><x:Ticket>7</x:Ticket></a:ReferenceParameters>";
  const manager = reference("SubscriptionManager", address, parameters);
  return recorder({ answer: () => envelope("SubscribeResponse", `${manager}<e:Expires>P0Y0M0DT30H0M0S</e:Expires>`) });
}

it("subscribes in the specification's form, and calls the manager that it is given", async () => {
  const manager = await recorder({ answer: () => envelope("RenewResponse", "") });
  const { address, envelopes } = await sourceManagedAt(manager.address);
  const subscription = await subscribe(Weather, { address, binding, expiresMs: 90_000, handlers: { Wind() {} } });
  const request = bodyOf(envelopes[0]);
  expect(names(request)).toEqual(["EndTo", "Delivery", "Expires", "Filter"]);
  expect([request.element("Expires").text, request.element("Filter").attribute("Dialect")]).toEqual([
    "PT90S",
    BY_ACTION,
  ]);
  expect(Math.round((subscription.expiresAt - Date.now()) / 3_600_000)).toBe(30);
  expect(await subscription.renew()).toBeUndefined();
  await subscription.unsubscribe();
  expect(manager.envelopes.map((each) => [headerOf(each, "Action"), headerOf(each, "Ticket", "urn:x")])).toEqual([
    [`${WSE}/Renew`, "7"],
    [`${WSE}/Unsubscribe`, "7"],
  ]);
});

it("subscribes with no filter when the source cannot filter", async () => {
  const subcodes = [{ localName: "FilteringNotSupported", namespace: WSE }];
  const refusal = `${new Message({ body: new Fault("No", { subcodes }), version: binding.messageVersion })}`;
  const grant = envelope("SubscribeResponse", reference("SubscriptionManager", `${WSA}/role/anonymous`));
  const { address, envelopes } = await recorder({
    answer: (asked) => (bodyOf(asked).element("Filter") ? refusal : grant),
  });
  await (
    await subscribe(Weather, { address, binding, filter: true, handlers: { Wind() {}, Note() {} } })
  ).unsubscribe();
  expect(envelopes.map((each) => names(bodyOf(each)).join())).toEqual(["EndTo,Delivery,Filter", "EndTo,Delivery", ""]);
});

it("does not call a manager on another host", async () => {
  const other = await recorder({ host: "127.0.0.2" });
  const { address } = await sourceManagedAt(other.address);
  await expect(subscribe(Weather, { address, binding, handlers: { Wind() {} } })).rejects.toMatchObject({
    code: "ACCESS_DENIED",
  });
  expect(other.envelopes).toEqual([]);
});
