/** A time in the browser's zone. */
export function localTime(time: number): { date: string; clock: string; zone: string } {
  const minutes = -new Date(time).getTimezoneOffset();
  const local = new Date(Math.floor(time) + minutes * 60_000).toISOString();
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  const zone = minutes === 0 ? "UTC" : `UTC${minutes > 0 ? "+" : "-"}${offset}`;
  return { date: local.slice(0, 10), clock: local.slice(11, 23), zone };
}

export function duration(ms: number): string {
  if (ms >= 100_000) return `${(ms / 60_000).toFixed(1)} min`;
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(1)} ms`;
}
