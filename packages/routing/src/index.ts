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
