import { socketHost } from "@indigojs/core";

/** The proxy for an http or https address, from the option or else from the environment. Every transport chooses alike. */
export function proxyFor(
  url: URL,
  option: string | false | undefined,
  env: NodeJS.ProcessEnv = process.env,
): string | undefined {
  if (option !== undefined) return option || undefined;
  const host = socketHost(url).toLowerCase();
  if (host === "localhost" || host === "::1" || /^127(?:\.\d+){3}$/.test(host)) return undefined;
  const setting = (name: string): string | undefined => env[name] || env[name.toUpperCase()] || undefined;
  const port = url.port || (url.protocol === "https:" ? "443" : "80");
  for (const entry of setting("no_proxy")
    ?.toLowerCase()
    .split(/[\s,]+/) ?? []) {
    const domain = entry.replace(/^\*?\./, "");
    const matches = (name: string): boolean => name === domain || name.endsWith(`.${domain}`);
    if (entry === "*" || (domain !== "" && (matches(host) || matches(`${host}:${port}`)))) return undefined;
  }
  const proxy = setting(url.protocol === "https:" ? "https_proxy" : "http_proxy");
  return proxy && !proxy.includes("://") ? `http://${proxy}` : proxy;
}
