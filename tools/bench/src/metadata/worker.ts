// Does one job in a new process, as a user's command would, and prints the process's peak memory in kB.
import { join } from "node:path";

const [job, wsdl = "", folder = ""] = process.argv.slice(2);
if (job === "indigo") {
  process.argv.splice(2, Infinity, "generate", wsdl, "--offline", "--out", join(folder, "client.ts"));
  await import(new URL("../bin/indigo.js", import.meta.resolve("indigojs")).href);
} else {
  const { createClientAsync } = await import("soap");
  await createClientAsync(wsdl);
}
console.log(process.resourceUsage().maxRSS);
