export { type CompareOptions, compareReplies, type Difference } from "./compare.ts";
export type { Forwarding, RouterBehavior } from "./forwarder.ts";
export type { Destination } from "./outlet.ts";
export {
  Router,
  type RouterEndpoint,
  type RouterEndpointOptions,
  type RouterOptions,
  routerOptions,
} from "./router.ts";
export type { Route, RouteMatch } from "./routes.ts";
export type { Shadow, ShadowDifference } from "./shadow.ts";
