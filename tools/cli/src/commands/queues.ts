import { isUtf8 } from "node:buffer";
import { parseContentType } from "@indigojs/core";
import { binaryEncoder } from "@indigojs/encoder-binary";
import { type DeadLetter, visitDeadLetters } from "@indigojs/transport-rabbitmq";
import { type Command, listFlag, textFlag, UsageError } from "../command.ts";
import { importOptions, SOURCE_OPTIONS } from "../sources.ts";
import { table } from "../table.ts";

function textOf({ content, contentType = "" }: DeadLetter): string {
  if (contentType.includes("msbin1")) {
    try {
      return `${binaryEncoder().createEncoder().decode(content, parseContentType(contentType))}`;
    } catch {
      // That may be why it is a dead letter.
    }
  }
  return content.toString(isUtf8(content) ? "utf8" : "base64");
}

export const queues: Command = {
  usage: "queues <address> [--json] [--show ID] [--resend ID] [--resend-all]",
  summary: "List, show and resend the dead letters of a queue",
  arity: [1, 1],
  options: {
    json: { help: "Print JSON" },
    show: { value: "ID", help: "Print one dead letter" },
    resend: { value: "ID", multiple: true, help: "Put a dead letter back in the queue; may be repeated" },
    "resend-all": { help: "Put them all back" },
    "virtual-host": { value: "NAME", help: "Default: /" },
    "dead-letter-queue": { value: "NAME", help: "Default: the queue's name and .dead" },
    ...Object.fromEntries(Object.entries(SOURCE_OPTIONS).filter(([name]) => /^(?:user|ca|cert|key|pfx)$/.test(name))),
  },
  examples: ["queues net.amqp://broker/orders", "queues net.amqp://broker/orders --resend order-7 --user shop"],

  async run([address = ""], flags, terminal) {
    const [show, wanted] = [textFlag(flags, "show"), listFlag(flags, "resend")];
    const resends = wanted.length > 0 || flags["resend-all"] === true;
    if (show !== undefined && resends) throw new UsageError("Give --show or --resend, not both.");
    const { credentials } = await importOptions(flags, terminal);
    const own = new URL(URL.canParse(address) ? address : "none:").pathname.split("/").at(-1);
    const found: (Omit<DeadLetter, "content"> & { size: number; text?: string })[] = [];
    const visit = (letter: DeadLetter): "resend" | undefined => {
      const { content, ...rest } = letter;
      const chosen = resends
        ? letter.queue === own && (flags["resend-all"] || wanted.includes(letter.id))
        : (show ?? letter.id) === letter.id;
      if (chosen) found.push({ ...rest, size: content.length, ...(show !== undefined && { text: textOf(letter) }) });
      return chosen && resends ? "resend" : undefined;
    };
    await visitDeadLetters(address, visit, {
      credentials,
      virtualHost: textFlag(flags, "virtual-host"),
      deadLetterQueue: textFlag(flags, "dead-letter-queue"),
    });
    if (flags.json) terminal.out(`${JSON.stringify(found, null, 2)}\n`);
    else if (resends) terminal.out(`Resent: ${found.length}.\n`);
    else if (show !== undefined)
      terminal.out(found.map(({ text = "" }) => `${text.replace(/[^\P{Cc}\t\n]/gu, "\ufffd")}\n`).join(""));
    else
      terminal.out(
        table(
          "Dead letters",
          ["ID", "QUEUE", "ATTEMPTS", "BYTES", "REASON"],
          found.map(({ id, queue, attempts, size, reason }) => [id, queue, attempts, size, reason]),
        ),
      );
    const absent = [show ?? wanted].flat().filter((id) => !found.some((letter) => letter.id === id));
    if (absent.length > 0)
      throw new UsageError(
        `No dead letter of this queue has the id ${absent.join(", ")}. Run the command without options to see the ids.`,
      );
  },
};
