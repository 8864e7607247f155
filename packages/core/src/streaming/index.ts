export { ByteCollector } from "./byte-collector.ts";
export { type ByteSource, ByteStream, through } from "./byte-stream.ts";
export {
  checkTail,
  cutShort,
  readStreamed,
  type Split,
  type StreamReading,
  type StreamSyntax,
  seekStream,
} from "./read-streamed.ts";
export { AnsweredError, StreamedBody, type StreamPath, streamPaths } from "./streamed-body.ts";
export { MessageStreams, type OutgoingBytes, type StreamedOption } from "./transport.ts";
