// A host with the default limits, for a test to run in a process of its own. It runs the built packages.
import * as indigo from "indigojs";

const { customBinding, dataContract, httpTransport, implement, operation, serviceContract, t } = indigo;
const Item = dataContract({ name: "I", namespace: "urn:t", members: { N: t.int.optional() } });
const take = (type) => operation({ input: { v: type } });
const list = (item) => t.list(item, { name: "L", namespace: "urn:t", itemName: "i" });

export const Sink = serviceContract({
  name: "ISink",
  namespace: "urn:t",
  operations: {
    Text: take(t.string),
    Texts: take(list(t.string)),
    Items: take(list(Item)),
    Blobs: take(list(t.bytes)),
    Flags: take(list(t.boolean)),
    Maps: take(list(t.map(t.int, t.int))),
    Words: take(t.simpleList(t.int, { name: "Words", namespace: "urn:t" })),
    Access: take(t.flags({ name: "Access", values: { R: 1 } })),
    Any: take(indigo.complexType({ name: "Any", namespace: "urn:t", members: { any: t.anyElement() } })),
  },
});

export const ENCODERS = {
  text: indigo.textEncoder(),
  binary: indigo.binaryEncoder(),
  gzip: indigo.binaryEncoder({ compression: "gzip" }),
  mtom: indigo.mtomEncoder(),
  protobuf: indigo.protobufEncoder(),
};

if (process.send && process.argv[2] === "host") {
  const service = implement(Sink, Object.fromEntries(Sink.operations.map(({ key }) => [key, () => undefined])));
  const errors = [];
  const host = new indigo.ServiceHost(service, { onError: (error) => errors.push(error.message) });
  for (const [name, encoder] of Object.entries(ENCODERS))
    host.addEndpoint({
      address: `http://127.0.0.1:0/${name}`,
      binding: customBinding(encoder, httpTransport()),
      addressFilter: "any",
    });
  await host.open();
  process.on("message", () => process.send(errors.splice(0).join("\n")));
  process.on("disconnect", () => process.exit());
  process.send(new URL(host.endpoints[0].address).origin);
}
