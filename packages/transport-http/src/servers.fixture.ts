import { once } from "node:events";
import { createServer } from "node:http";
import { Binding, Message } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { onTestFinished } from "vitest";
import { httpTransport } from "./index.ts";

export const BASIC = { soap: "1.1", addressing: "none" };
export const XML = { "content-type": "text/xml; charset=utf-8" };
export const envelope = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;
export const OK = envelope("<a>ok</a>");
export const FAULT = envelope("<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring></s:Fault>");

/** Starts a server of the test's own, and gives its address. */
export async function serve(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => undefined)));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** Starts a server that gives every request the same response, and returns its address. */
export const answering = (status, headers, body) =>
  serve(createServer((_, response) => response.writeHead(status, headers).end(body)));

/** Opens a listener and its channel, and leaves the requests for the test to answer. */
export async function listen({
  address = "http://127.0.0.1:0/echo",
  encoder = BASIC,
  credentials,
  parameters,
  ...options
} = {}) {
  const errors = [];
  const binding = new Binding([textEncoder(encoder), httpTransport(options)]);
  const listener = binding.buildChannelListener("request-reply", address, {
    credentials,
    parameters,
    onError: (error) => errors.push(error),
  });
  onTestFinished(() => listener.abort());
  await listener.open();
  const channel = await listener.accept();
  await channel.open();
  return { listener, channel, errors };
}

/** Starts a listener that answers each request with its body. */
export async function echo(options = {}) {
  const { listener, channel, errors } = await listen(options);
  const requests = [];
  void (async () => {
    for await (const context of channel) {
      requests.push(context.message);
      await context.reply(context.message.createReply({ action: "urn:reply", body: context.message.body }));
    }
  })().catch(() => undefined);
  return { url: listener.uri.href, errors, requests, listener };
}

/** Opens a channel, and gives a function that sends a body and gives the reply. */
export async function client(address, { encoder = BASIC, credentials, via, ...options } = {}) {
  const factory = new Binding([textEncoder(encoder), httpTransport(options)]).buildChannelFactory("request-reply", {
    credentials,
  });
  onTestFinished(() => factory.abort());
  await factory.open();
  const channel = factory.createChannel(address, via);
  await channel.open();
  return (body = "<a>é</a>", { action = "urn:a", ...call } = {}) =>
    channel.request(new Message({ action, body }), call);
}

export const textOf = (message) => message.body.elements()[0].text;
