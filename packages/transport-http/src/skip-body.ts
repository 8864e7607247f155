import type { IncomingMessage } from "node:http";
import { startTimer, TimeoutError } from "@indigojs/core";
import { tooLarge } from "./compression.ts";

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
  const timer = startTimer(timeoutMs, () =>
    finish(new TimeoutError(`A request's body did not arrive within ${timeoutMs} ms (receiveTimeoutMs).`)),
  );
  request
    .on("data", count)
    .on("end", finish)
    .on("error", () => clearTimeout(timer));
}
