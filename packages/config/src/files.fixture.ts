import { dirname, sep } from "node:path";
import { operation, serviceContract, t } from "@indigojs/contract";
import { implement } from "@indigojs/service-model";
import { files as inFolder } from "@indigojs/testing/documents";
import { onTestFinished } from "vitest";
import { checkConfig, loadConfig } from "./index.ts";

export const Calculator = serviceContract({
  name: "ICalculator",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Who: operation({ output: t.string }),
  },
});

export const calculator = implement(Calculator, {
  Add({ a, b }) {
    if (a < 0) throw new RangeError("negative");
    return a + b;
  },
  Who: (_input, { identity, dialog, message }) =>
    [identity?.name, dialog && (dialog.durable ? "durable" : "reliable"), `SOAP ${message.version.soap}`]
      .filter(Boolean)
      .join(" "),
});

/** A whole file, whose content begins on line 2. */
export const xml = (content, outside = "") =>
  `<configuration><system.serviceModel>\n${content}\n</system.serviceModel>${outside}</configuration>`;

/** Writes files into a new folder, and gives the path of the first. */
export function save(contents) {
  const all = contents.constructor === Object ? contents : { "app.config": contents };
  return inFolder(all)(Object.keys(all)[0]);
}

/** The report on some files, without their folder's name. */
export async function report(files, options) {
  const file = save(files);
  const folder = JSON.stringify(dirname(file) + sep).slice(1, -1);
  return JSON.parse(JSON.stringify(await checkConfig(file, options)).replaceAll(folder, ""));
}

export async function load(files, options) {
  const config = await loadConfig(save(files), { onWarning() {}, ...options });
  onTestFinished(() => config.close());
  return config;
}

export async function opened(making) {
  const host = await making;
  onTestFinished(() => host.abort());
  await host.open();
  return host;
}

/** A file with one client's endpoint on line 2, and its binding from line 3. */
export function clientOf(kind, binding = "<binding/>", address = "") {
  const scheme = /Tcp|tcpTransport/.test(kind + binding)
    ? "net.tcp"
    : /Https|httpsTransport|mode="Transport(?:With\w+)?"/.test(kind + binding)
      ? "https"
      : "http";
  return xml(`<client><endpoint address="${address || `${scheme}://127.0.0.1:1/`}" binding="${kind}" contract="ICalculator"/></client>
<bindings><${kind}>${binding}</${kind}></bindings>`);
}
