// A service with no hosting code: npx --no-install indigo host docs/examples/hosted
import { implement, operation, serviceContract, t } from "indigojs";

const Clock = serviceContract({ name: "IClock", operations: { Now: operation({ output: t.dateTime }) } });

export default implement(Clock, { Now: () => new Date() });
