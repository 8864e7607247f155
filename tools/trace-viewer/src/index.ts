export { type LoggedExchange, type LoggedExchanges, readExchanges } from "./exchanges.ts";
export { openTraceViewer, type TraceViewer, type TraceViewerOptions } from "./server.ts";
