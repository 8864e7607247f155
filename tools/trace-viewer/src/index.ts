export { openTraceViewer, type TraceViewer, type TraceViewerOptions } from "./server.ts";
