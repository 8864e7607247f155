import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { operation, serviceContract, t } from "@indigojs/contract";
import { ManagedHost } from "@indigojs/hosting";
import { createClient } from "@indigojs/service-model";
import { onTestFinished } from "vitest";
import { files } from "./documents.fixture.ts";

export const Desk = serviceContract({
  name: "IDesk",
  operations: { Ask: operation({ input: { order: t.string }, output: t.string }) },
});

/** A service that answers with its version and its process, after doing as it is told. */
export const desk = (version = "v1") => `
import { existsSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { operation, serviceContract, t } from "@indigojs/contract";
import { implement } from "@indigojs/service-model";
const Desk = serviceContract({ name: "IDesk", operations: { Ask: operation({ input: { order: t.string }, output: t.string }) } });
const kept = [];
export default implement(Desk, {
  async Ask({ order }) {
    if (order === "hang") for (;;);
    if (order === "grow") kept.push(Buffer.alloc(300 * 2 ** 20, 1));
    if (order === "hold") writeFileSync("held", String(process.pid));
    while (order === "hold" && !existsSync("released")) await setTimeout(10);
    await setTimeout(2);
    return "${version} " + process.pid;
  },
});`;

export const config = (content) =>
  `<configuration><system.serviceModel>${content}</system.serviceModel></configuration>`;

/** One service on HTTP, on net.tcp, and on net.tcp with a reliable session. */
export const SITE = {
  "desk.mjs": desk(),
  "Desk.svc": '\ufeff<%@ ServiceHost Language="C#" Service="Shop.Desk" CodeBehind="Desk.svc.cs" %>',
  "Web.config": config(`<services><service name="Shop.Desk">
    <endpoint binding="basicHttpBinding" contract="Shop.IDesk"/>
    <endpoint binding="netTcpBinding" contract="Shop.IDesk"/>
    <endpoint address="reliable" binding="customBinding" contract="Shop.IDesk"/>
  </service></services><bindings>
    <netTcpBinding><binding><security mode="None"/></binding></netTcpBinding>
    <customBinding><binding><reliableSession/><tcpTransport/></binding></customBinding>
  </bindings>`),
};

export const BASES = ["http://127.0.0.1:0/", "net.tcp://127.0.0.1:0/"];

export function folderOf(contents) {
  const path = files(contents);
  symlinkSync(join(import.meta.dirname, "../../hosting/node_modules"), path("node_modules"), "junction");
  return path();
}

export async function hosted(contents, options) {
  const folder = folderOf(contents);
  const log = [];
  const host = new ManagedHost(folder, { baseAddresses: BASES, log: (line) => log.push(line), ...options });
  onTestFinished(() => host.abort());
  await host.open();
  return { host, folder, log, addresses: host.services.flatMap((service) => service.addresses) };
}

export function clientOf(address, binding, options) {
  const client = createClient(Desk, { address, binding, ...options });
  onTestFinished(() => client.$abort());
  return (order = "") => client.Ask({ order });
}

/** Keeps calls in flight on each client, until it is stopped. */
export function load(clients, lanes = 4) {
  const state = { answers: clients.map(() => new Set()), failures: [], running: true };
  const lane = async (ask, index) => {
    while (state.running)
      await ask().then(
        (answer) => state.answers[index].add(answer),
        (error) => state.failures.push(`${index}: ${error.message}`),
      );
  };
  const all = Promise.all(clients.flatMap((ask, index) => Array.from({ length: lanes }, () => lane(ask, index))));
  const stop = () => {
    state.running = false;
    return all;
  };
  onTestFinished(() => void stop());
  return { ...state, stop, fewest: () => Math.min(...state.answers.map(({ size }) => size)) };
}
