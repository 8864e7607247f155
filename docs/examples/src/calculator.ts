// One service, on every stack. Run it with `npm start`.
import {
  basicHttp,
  binaryEncoder,
  compositeDuplex,
  createClient,
  customBinding,
  dataContract,
  FaultError,
  httpTransport,
  implement,
  memoryTransport,
  netHttp,
  netTcp,
  oneWay,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  tcpTransport,
  textEncoder,
  wsDualHttp,
  wsHttp,
} from "indigojs";

const MathFault = dataContract({ name: "MathFault", namespace: "urn:calc", members: { Problem: t.string } });

const Calculator = serviceContract({
  name: "ICalculator",
  operations: {
    Add: operation({ input: { n1: t.double, n2: t.double }, output: t.double }),
    Divide: operation({ input: { n1: t.double, n2: t.double }, output: t.double, faults: [MathFault] }),
  },
});

const calculator = implement(Calculator, {
  Add: ({ n1, n2 }) => n1 + n2,
  Divide({ n1, n2 }) {
    if (n2 === 0) throw new FaultError("Cannot divide by zero", { type: MathFault, detail: { Problem: "n2" } });
    return n1 / n2;
  },
});

const stacks = [
  { scheme: "http", binding: basicHttp() },
  { scheme: "http", binding: wsHttp({ security: "none" }) },
  { scheme: "http", binding: netHttp() },
  { scheme: "net.tcp", binding: netTcp({ security: "none" }) },
  { scheme: "http", binding: netHttp({ webSocket: "always" }) },
  { scheme: "http", binding: wsHttp({ security: "none", reliable: reliableSession() }) },
  { scheme: "net.tcp", binding: netTcp({ security: "none", reliable: reliableSession({ version: "1.1" }) }) },
  { scheme: "http", binding: wsDualHttp({ security: "none" }) },
  { scheme: "http", binding: customBinding(compositeDuplex(), oneWay(), textEncoder(), httpTransport()) },
  { scheme: "net.tcp", binding: customBinding(textEncoder(), tcpTransport()) },
  { scheme: "memory", binding: customBinding(textEncoder(), memoryTransport()) },
  { scheme: "memory", binding: customBinding(binaryEncoder(), memoryTransport()) },
];

const host = new ServiceHost(calculator);
const endpoints = stacks.map(({ scheme, binding }, index) =>
  host.addEndpoint({ address: `${scheme}://127.0.0.1:0/calc/${index}`, binding }),
);
await host.open();

for (const { address, binding } of endpoints) {
  const client = createClient(Calculator, { address, binding });
  const sum = await client.Add({ n1: 100, n2: 15.99 });
  const quotient = await client.Divide({ n1: 1, n2: 0 }).catch((error: unknown) => {
    if (error instanceof FaultError && error.is(MathFault)) return `MathFault(${error.detail.Problem})`;
    throw error;
  });
  console.log(`${binding.name} (${binding})\n  Add(100, 15.99) = ${sum}, Divide(1, 0) = ${quotient}`);
  await client.$close();
}
await host.close();
