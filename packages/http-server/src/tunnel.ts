import { type IncomingMessage, request } from "node:http";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { startTimer } from "@indigojs/core";
import type { HttpConnection } from "@indigojs/core/security";
import type { LegResponse } from "./authenticator.ts";
import { accessAdvice, accessRefused } from "./challenges.ts";
import { portOf } from "./port.ts";
import type { HttpProxy } from "./proxies.ts";

const MAX_REFUSAL = 1024 * 1024;

/** Reads past a refusal's body, which Node leaves on the socket. Gives whether the connection can carry another leg. */
function skipBody({ headers, httpVersion }: IncomingMessage, socket: Socket, head: Buffer): Promise<boolean> | boolean {
  const said = `${headers.connection} ${headers["proxy-connection"]}`;
  const chunked = /chunked/i.test(headers["transfer-encoding"] ?? "");
  const length = Number(headers["content-length"]);
  if (/close/i.test(said) || (httpVersion === "1.0" && !/keep-alive/i.test(said)) || !(chunked || length >= 0))
    return false;
  let body = head.toString("latin1");
  const isWhole = (): boolean => (chunked ? /(?:^|\r\n)0+\r\n\r\n$/.test(body.slice(-32)) : body.length >= length);
  if (isWhole() || socket.destroyed) return !socket.destroyed;
  return new Promise((resolve) => {
    const finish = (): void => {
      socket.off("data", onData).off("close", finish);
      resolve(isWhole());
    };
    const onData = (chunk: Buffer): void => {
      body += chunk.toString("latin1");
      if (isWhole() || body.length > MAX_REFUSAL) finish();
    };
    socket.on("data", onData).on("close", finish).resume();
  });
}

function ask(socket: Socket, target: string, authorization: string | undefined): Promise<[IncomingMessage, Buffer]> {
  const headers = {
    host: target,
    connection: "keep-alive",
    "proxy-connection": "keep-alive",
    ...(authorization && { "proxy-authorization": authorization }),
  };
  return new Promise((resolve, reject) => {
    request({ method: "CONNECT", path: target, headers, createConnection: () => socket })
      .on("connect", (response, _socket, head) => resolve([response, head]))
      .on("error", reject)
      .end();
  });
}

/**
 * Has a proxy connect to a server (RFC 9110, section 9.3.6). The legs of a login stay on one connection for as long as
 * the proxy keeps it.
 *
 * @param open Connects to the proxy.
 */
export async function tunnel(
  url: URL,
  proxy: HttpProxy,
  open: () => Promise<Socket>,
  timeoutMs: number = Infinity,
): Promise<Socket> {
  const target = `${url.hostname}:${portOf(url)}`;
  let socket = await open();
  const describe = (): HttpConnection => ({ certificate: (socket as TLSSocket).getPeerCertificate?.()?.raw });
  let connection = describe();
  const timer = startTimer(timeoutMs, () => socket.destroy(new Error(`no tunnel within ${timeoutMs} ms`)));
  const send = async (authorization: string | undefined): Promise<LegResponse> => {
    if (socket.destroyed) {
      socket = await open();
      connection = describe();
    }
    const [response, head] = await ask(socket, target, authorization);
    const status = response.statusCode ?? 0;
    if (status === 407 && !(proxy.login && (await skipBody(response, socket, head)))) socket.destroy();
    return { status, headers: response.headersDistinct };
  };
  try {
    const { status, headers } = await (proxy.login?.run(
      { url: proxy.url, method: "CONNECT" },
      send,
      () => connection,
    ) ?? send(undefined));
    if (status >= 200 && status < 300) return socket;
    if (status !== 407) throw new Error(`the proxy answered ${status} when it was asked for a tunnel`);
    throw accessRefused(
      `The proxy ${proxy.url.origin} answered 407. ${accessAdvice(url, status, headers)}`,
      status,
      headers,
    );
  } catch (thrown) {
    socket.destroy();
    throw thrown;
  } finally {
    clearTimeout(timer);
  }
}
