// What logging and telemetry cost on net.tcp: loaded and off, telemetry with no SDK, and logging to a file on each side.
import { LOADS, measureCalls } from "../calls/measure.ts";
import { inFolder, target } from "../harness.ts";

export async function run(): Promise<void> {
  const loads = LOADS.filter(({ inFlight }) => inFlight > 1);
  // Two processes with the same code differ by up to a fifth, so each side of the comparison has four pairs.
  const compared = Array.from({ length: 4 }, () => ["not loaded", "off"]).flat();
  const rows = await inFolder((folder) => measureCalls([...compared, "telemetry", "logging"], loads, { folder }));
  for (const [row, { "not loaded": without = 0, off = 0 }] of Object.entries(rows)) {
    target(`${row}: off at least 90% of not loaded`, `${Math.round((100 * off) / without)}%`, off >= 0.9 * without);
  }
  const small = rows[loads[0]?.row ?? ""] ?? {};
  for (const [name, least] of [
    ["telemetry", 0.8],
    ["logging", 0.3],
  ] as const) {
    const ratio = (small[name] as number) / (small.off as number);
    target(`small calls: ${name} at least ${least} × off`, `${ratio.toFixed(2)} ×`, ratio >= least);
  }
}
