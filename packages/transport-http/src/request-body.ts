import type { IncomingMessage } from "node:http";
import { ByteCollector, ConfigurationError, startTimer, TimeoutError } from "@indigojs/core";
import { expand, tooLarge } from "./compression.ts";

/** Collects and expands a request's body. If the client goes away first, `done` is not called. */
export function readBody(
  request: IncomingMessage,
  maxSize: number,
  timeoutMs: number,
  done: (error: Error | undefined, body?: Buffer) => void,
): void {
  if (request.readableEnded) {
    const { body } = request as { body?: unknown };
    if (Buffer.isBuffer(body)) done(body.length > maxSize ? tooLarge(maxSize) : undefined, body);
    else
      done(
        new ConfigurationError(
          "Other middleware has read the request's body. Mount the endpoints ahead of any body parser.",
        ),
      );
    return;
  }
  const announced = Number(request.headers["content-length"]);
  if (announced > maxSize) {
    done(tooLarge(maxSize));
    return;
  }
  let collector: ByteCollector | undefined = new ByteCollector(announced);
  const fail = (error: Error): void => {
    collector = undefined;
    clearTimeout(timer);
    done(error);
  };
  const timer = startTimer(timeoutMs, () => fail(tooSlow(timeoutMs)));
  request.on("data", (chunk: Buffer) => {
    if (collector && collector.size + chunk.length > maxSize) fail(tooLarge(maxSize));
    collector?.add(chunk);
  });
  request.on("error", () => clearTimeout(timer));
  request.on("end", () => {
    if (collector === undefined) return;
    clearTimeout(timer);
    const body = collector.bytes;
    const coding = request.headers["content-encoding"];
    if (coding === undefined) done(undefined, body);
    else expand(body, coding, maxSize).then((plain) => done(undefined, plain), done);
  });
}

/** Reads a request's body and keeps none of it. If the client goes away first, `done` is not called. */
export function skipBody(
  request: IncomingMessage,
  maxSize: number,
  timeoutMs: number,
  done: (error?: Error) => void,
): void {
  if (request.readableEnded) {
    done();
    return;
  }
  let size = 0;
  const count = (chunk: Buffer): void => {
    size += chunk.length;
    if (size > maxSize) finish(tooLarge(maxSize));
  };
  const finish = (error?: Error): void => {
    clearTimeout(timer);
    request.off("data", count).off("end", finish);
    done(error);
  };
  const timer = startTimer(timeoutMs, () => finish(tooSlow(timeoutMs)));
  request
    .on("data", count)
    .on("end", finish)
    .on("error", () => clearTimeout(timer));
}

function tooSlow(timeoutMs: number): TimeoutError {
  return new TimeoutError(`A request's body did not arrive within ${timeoutMs} ms (receiveTimeoutMs).`);
}
