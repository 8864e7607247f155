// Records as Indigo and WCF write them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export const NAMESPACE = "http://schemas.microsoft.com/2004/06/ServiceModel/Management/MessageTrace";
export const at = (ms) => new Date(Date.UTC(2026, 0, 5, 9) + ms).toISOString();

export function folder() {
  const path = mkdtempSync(join(tmpdir(), "indigo-trace-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

export function envelope(headers, body) {
  const lines = Object.entries(headers).map(([name, text]) => `<a:${name}>${text}</a:${name}>`);
  return `<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="http://www.w3.org/2005/08/addressing"><s:Header>${lines.join("")}</s:Header><s:Body>${body}</s:Body></s:Envelope>`;
}

export function record(side, source, ms, xml, more = "") {
  return `<MessageTraceRecord Time="${at(ms)}" Source="${source}" ProcessName="${side}" ProcessID="${side.length}" Computer="box" Side="${side}" Address="net.tcp://127.0.0.1:808/shop"${more} xmlns="${NAMESPACE}">${xml}</MessageTraceRecord>\n`;
}

/** What the client and the service log of call number `n`. */
export function call(n, text = `item ${n}`) {
  const id = `urn:uuid:00000000-0000-4000-8000-${`${n}`.padStart(12, "0")}`;
  const request = envelope(
    { Action: "urn:shop/Order", MessageID: id },
    `<Order xmlns="urn:shop"><text>${text}</text></Order>`,
  );
  const reply = envelope({ Action: "urn:shop/OrderResponse", RelatesTo: id }, '<OrderResponse xmlns="urn:shop"/>');
  return {
    client:
      record("client", "TransportSend", n * 10, request) + record("client", "TransportReceive", n * 10 + 3, reply),
    service:
      record("service", "TransportReceive", n * 10 + 1, request) +
      record("service", "TransportSend", n * 10 + 2, reply),
  };
}

/** An event of WCF's XmlWriterTraceListener, which writes no line breaks. */
export function wcfEvent(ms, item, thread = 4) {
  return `<E2ETraceEvent xmlns="http://schemas.microsoft.com/2004/06/E2ETraceEvent"><System xmlns="http://schemas.microsoft.com/2004/06/windows/eventlog/system"><EventID>0</EventID><TimeCreated SystemTime="${at(ms)}" /><Source Name="System.ServiceModel.MessageLogging" /><Correlation ActivityID="{00000000-0000-0000-0000-000000000000}" /><Execution ProcessName="w3wp" ProcessID="592" ThreadID="${thread}" /><Channel/><Computer>WIN</Computer></System><ApplicationData><TraceData><DataItem>${item}</DataItem></TraceData></ApplicationData></E2ETraceEvent>`;
}

export function wcfMessage(source, ms, content, thread) {
  const time = at(ms + 3_600_000).replace("Z", "1234+01:00");
  const item = `<MessageLogTraceRecord Time="${time}" Source="${source}" Type="System.ServiceModel.Channels.BufferedMessage" xmlns="${NAMESPACE}">${content}</MessageLogTraceRecord>`;
  return wcfEvent(ms, item, thread);
}

/** What the viewer shows of the calls in ../fixtures, which tools/interop/src/wcf-logs.test.ts makes and records. */
export const MONO_CALLS = [
  ["Echo", "EchoResponse"],
  ["Echo", "EchoResponse"],
  ["Fail", "Fault Cannot divide by zero"],
].flatMap(([request, reply]) => [`shop>mono ${request}`, `mono>shop ${reply}`]);
