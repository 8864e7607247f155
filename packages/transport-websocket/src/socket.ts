// `ws` takes long to load, so this module is imported on first use, and otherwise only for its types.
import { DEFAULT_MAX_MESSAGE_SIZE } from "@indigojs/core";
import { WebSocket } from "ws";
import { NORMAL_CLOSURE, PIECE_COST } from "./settings.ts";

export { WebSocketServer } from "ws";

/**
 * In WCF, a close frame means "done sending", and the other side may go on for as long as it likes. `ws` answers one
 * at once, by calling `close()`. This socket tells its owner instead.
 */
export class HalfClosingSocket extends WebSocket {
  /** Called for a close frame from the peer, or with the status with which `ws` is refusing a frame. */
  onPeerClose: ((status: number, reason: string) => void) | undefined;

  override close(status: number = NORMAL_CLOSURE, reason?: string | Buffer): void {
    if (status !== NORMAL_CLOSURE || this.readyState !== this.OPEN) super.close(status, reason);
    this.onPeerClose?.(status, `${reason ?? ""}`);
  }

  /** Sends this side's close frame. The connection ends when both sides have. */
  sendClose(status: number = NORMAL_CLOSURE): void {
    super.close(status);
  }
}

/** The options of `ws` that both sides have. */
export function socketOptions(maxMessageSize: number): object {
  // It takes 32-bit integers.
  const maxPayload = Math.min(maxMessageSize, 2 ** 31 - 1);
  const maxPieces = Math.ceil(Math.max(maxPayload, DEFAULT_MAX_MESSAGE_SIZE) / PIECE_COST);
  return {
    maxPayload,
    maxFragments: maxPieces,
    maxBufferedChunks: maxPieces,
    perMessageDeflate: false,
    // The encoder checks the text, and may speak another character set.
    skipUTF8Validation: true,
    // Its own pongs would pile up without bound behind a peer that pings and never reads.
    autoPong: false,
    // The session has its own deadline for closing, and may stay half closed for longer than the default.
    closeTimeout: 2 ** 31 - 1,
  };
}
