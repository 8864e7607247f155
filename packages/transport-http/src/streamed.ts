import type { IncomingMessage, ServerResponse } from "node:http";
import {
  type ByteStream,
  CommunicationError,
  type MessageStreams,
  type OutgoingBytes,
  startTimer,
} from "@indigojs/core";

/** A request's body, as it comes. */
export function requestInput(
  request: IncomingMessage,
  response: ServerResponse,
  streams: MessageStreams,
  lingerMs: number,
): ByteStream {
  const { socket } = request;
  const input = streams.createInput({
    resume: () => request.resume(),
    // Many clients read no reply before they have sent all of their request, so the rest is read and dropped for a while.
    cancel: () => request.resume(),
  });
  request.on("data", (chunk: Buffer) => input.push(chunk) || request.pause());
  request.on("end", () => input.end());
  request.on("error", (cause) =>
    input.end(
      new CommunicationError("CONNECTION_LOST", "The client went away in the middle of its request.", { cause }),
    ),
  );
  response.on("close", () => {
    input.cancel();
    if (request.complete || socket.destroyed) return;
    const timer = startTimer(lingerMs, () => socket.destroy())?.unref();
    const stop = (): void => {
      clearTimeout(timer);
      socket.off("close", stop);
    };
    request.once("end", stop);
    socket.once("close", stop);
  });
  return input;
}

/** Writes a response's body as it flows. If that fails, the connection is cut, so that the body cannot look whole. */
export async function writeStreamed(
  response: ServerResponse,
  streams: MessageStreams,
  outgoing: OutgoingBytes,
  gone: () => Error,
): Promise<void> {
  let room: (() => void) | undefined;
  response.on("drain", () => room?.());
  response.on("close", () => {
    outgoing.cancel(gone());
    room?.();
  });
  try {
    await streams.send(outgoing, (chunk) => {
      if (response.destroyed) throw gone();
      return response.write(chunk)
        ? undefined
        : new Promise<void>((resolve) => {
            room = resolve;
          });
    });
  } catch (thrown) {
    response.destroy();
    throw thrown;
  }
  response.end();
}
