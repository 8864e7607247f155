import { dataContract, operation, type ServiceContract, serviceContract, t } from "indigojs";

const members = { Id: t.int, Name: t.string, Email: t.string, Price: t.double, Quantity: t.int, Active: t.boolean };
const Records = t.list(
  dataContract({ name: "Record", namespace: "urn:bench", members: { ...members, Created: t.dateTime } }),
);

export const Bench: ServiceContract = serviceContract({
  name: "IBench",
  namespace: "urn:bench",
  operations: {
    Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }),
    Echo: operation({ input: { records: Records }, output: Records }),
  },
});
