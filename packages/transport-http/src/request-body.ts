import type { IncomingMessage } from "node:http";
import {
  AbortError,
  ByteCollector,
  ConfigurationError,
  Inlet,
  type MessageEncoder,
  startTimer,
  TimeoutError,
} from "@indigojs/core";
import { expand, tooLarge } from "./compression.ts";

/** Collects and expands a request's body, within the memory budget. If the client goes away first, `done` is not called. */
export function readBody(
  request: IncomingMessage,
  maxSize: number,
  timeoutMs: number,
  encoder: MessageEncoder,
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
  let over = false;
  const leave = (): boolean => {
    const first = !over;
    over = true;
    collector = undefined;
    clearTimeout(timer);
    inlet.close();
    return first;
  };
  const fail = (error: Error): void => {
    if (leave()) done(error);
    request.resume();
  };
  const succeed = (body: Buffer): void => {
    if (over) return;
    if (!inlet.admitsWhole(body, encoder)) inlet.wait().then(() => succeed(body), fail);
    else if (leave()) done(undefined, body);
  };
  const inlet = new Inlet(fail);
  let timer: NodeJS.Timeout | undefined;
  request.on("data", (chunk: Buffer) => {
    if (collector === undefined) return;
    if (collector.size + chunk.length > maxSize) return fail(tooLarge(maxSize));
    collector.add(chunk);
    if (inlet.admits(collector.size, announced || 0)) return;
    request.pause();
    inlet.wait().then(() => request.resume(), fail);
  });
  request.on("error", leave);
  request.on("end", () => {
    if (collector === undefined) return;
    clearTimeout(timer);
    const body = collector.bytes;
    const coding = request.headers["content-encoding"];
    const onHeld = (bytes: number): Promise<void> | undefined => {
      if (over) throw new AbortError("The request has been given up.");
      return inlet.admits(bytes) ? undefined : inlet.wait();
    };
    if (coding === undefined) succeed(body);
    else expand(body, coding, maxSize, onHeld).then(succeed, fail);
  });
  // A small body comes with its head, and needs no timer.
  process.nextTick(() => {
    const isWhole = announced > 0 && collector?.size === announced && !request.isPaused();
    if (!over && !isWhole && !request.readableEnded) timer = startTimer(timeoutMs, () => fail(tooSlow(timeoutMs)));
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
