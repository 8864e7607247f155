import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { openTraceViewer } from "./index.ts";
import { folder } from "./logs.fixture.ts";

/** Opens a viewer, and asks it as its page does. */
export async function open(paths, options) {
  const viewer = await openTraceViewer(paths, options);
  onTestFinished(() => viewer.close());
  const ask = async (question) => (await fetch(viewer.url + question)).json();
  const lines = async (question = "list?count=500") =>
    (await ask(question)).rows.map(({ from, to, name, note, retry, lost, unsure }) =>
      [`${from.name}>${to.name}`, name, note, retry > 0 && "resent", lost && "lost", unsure && "unsure"]
        .filter(Boolean)
        .join(" "),
    );
  return { viewer, paths, ask, lines };
}

/** Writes each text to a file, and opens those. */
export function view(logs, options) {
  const root = folder();
  const paths = Object.keys(logs).map((name) => join(root, `${name}.svclog`));
  for (const [index, content] of Object.values(logs).entries()) writeFileSync(paths[index], content);
  return open(paths, options);
}

/** A log as a process whose clock is ahead would have written it. */
export const shifted = (log, ms) =>
  log.replace(
    / Time="(.{23})/g,
    (_, time) => ` Time="${new Date(Date.parse(`${time}Z`) + ms).toISOString().slice(0, -1)}`,
  );

/** A binding element that loses the first message that has this action. */
export function losing(action) {
  let lost = false;
  return {
    kind: "protocol",
    name: "losing",
    shapes: (inner) => inner,
    buildChannelFactory(shape, context) {
      const factory = context.buildInnerFactory(shape);
      const create = factory.createChannel.bind(factory);
      factory.createChannel = (...args) => {
        const channel = create(...args);
        const send = channel.send.bind(channel);
        channel.send = async (message, options) => {
          if (lost || !message.headers.action.endsWith(action)) return send(message, options);
          lost = true;
        };
        return channel;
      };
      return factory;
    },
  };
}
