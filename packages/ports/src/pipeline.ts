import { ConfigurationError, type Message, StateError } from "@indigojs/core";

/**
 * One stage of a pipeline. It calls `next` to continue, optionally with a different message. If it does not, the
 * message is dropped. If it throws, the send fails or the received message is rejected.
 */
export type Stage<Context> = (
  message: Message,
  next: (message?: Message) => Promise<void>,
  context: Context,
) => Promise<void> | void;

/** An ordered list of named stages. You can add stages until the port opens. */
export interface StagePipeline<Context> {
  readonly names: readonly string[];
  addBefore(existing: string, name: string, stage: Stage<Context>): void;
  addAfter(existing: string, name: string, stage: Stage<Context>): void;
}

export class Pipeline<Context> implements StagePipeline<Context> {
  readonly #stages: [name: string, stage: Stage<Context>][];
  #sealed = false;

  constructor(stages: Record<string, Stage<Context>>) {
    this.#stages = Object.entries(stages);
  }

  get names(): readonly string[] {
    return this.#stages.map(([name]) => name);
  }

  addBefore(existing: string, name: string, stage: Stage<Context>): void {
    this.#insert(existing, 0, name, stage);
  }

  addAfter(existing: string, name: string, stage: Stage<Context>): void {
    this.#insert(existing, 1, name, stage);
  }

  seal(): void {
    this.#sealed = true;
  }

  async run(message: Message, context: Context, index = 0): Promise<void> {
    const stage = this.#stages[index]?.[1];
    let unfinished: Promise<void> | undefined;
    const finished = (): void => {
      unfinished = undefined;
    };
    const next = (replaced = message): Promise<void> => {
      const rest = this.run(replaced, context, index + 1);
      unfinished = rest;
      rest.then(finished, finished);
      return rest;
    };
    const result = stage?.(message, next, context);
    if (result) await result;
    // The stage has not waited for the rest, whose outcome is then its own.
    await unfinished;
  }

  #insert(existing: string, offset: number, name: string, stage: Stage<Context>): void {
    const { names } = this;
    if (this.#sealed) throw new StateError(`The stage "${name}" must be added before the port opens.`);
    if (typeof stage !== "function") throw new ConfigurationError(`The stage "${name}" must be a function.`);
    if (names.includes(name)) throw new ConfigurationError(`The pipeline has a stage "${name}" already. Rename one.`);
    if (!names.includes(existing))
      throw new ConfigurationError(`The pipeline has no stage "${existing}". It has: ${names.join(", ")}.`);
    this.#stages.splice(names.indexOf(existing) + offset, 0, [name, stage]);
  }
}
