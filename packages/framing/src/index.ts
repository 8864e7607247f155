export type { Carrier, Listening, ListenRequest } from "./carrier.ts";
export { framedTransport } from "./element.ts";
export { framedPlugin } from "./plugin.ts";
export { listenWith } from "./server.ts";
export { type FramingOptions, framingOptions } from "./settings.ts";
