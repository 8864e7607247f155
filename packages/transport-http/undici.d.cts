import type { buildConnector, Pool, ProxyAgent } from "undici";

export function connector(): typeof buildConnector;
export function pool(): typeof Pool;
export function proxyAgent(): typeof ProxyAgent;
export function connectMethod(): Pool["connect"];
