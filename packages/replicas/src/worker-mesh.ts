import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { readdir, rm } from "node:fs/promises";
import type { Agent, IncomingMessage, Server } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { toError } from "@indigojs/core";
import type { Mesh } from "@indigojs/core/hosting";

/** The workers of one parent. Each has a socket in a folder that only their user can enter. */
export class WorkerMesh implements Mesh {
  readonly #folder: string;
  readonly #group: string;
  #own: { readonly name: string; readonly server: Server } | undefined;
  #agent: Agent | undefined;

  constructor(folder: string, group: string) {
    this.#folder = folder;
    this.#group = group;
  }

  async join(answer: Parameters<Mesh["join"]>[0], onError: (error: Error) => void): Promise<void> {
    const name = `${this.#group}.${randomBytes(6).toString("hex")}.sock`;
    const server = process
      .getBuiltinModule("node:http")
      .createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, (request, response) => {
        const gone = new AbortController();
        response.on("close", () => response.writableEnded || gone.abort());
        text(request)
          .then((question) => answer(question, gone.signal))
          .then(
            (reply) => response.end(reply),
            () => response.destroy(),
          );
      });
    this.#own = { name, server: server.on("connection", (socket) => socket.unref()).unref() };
    try {
      await once(server.listen({ path: this.#addressOf(name), exclusive: true }), "listening");
      // A named pipe lies in no folder.
      if (process.platform === "win32") writeFileSync(join(this.#folder, name), "");
    } catch (thrown) {
      onError(toError(thrown));
    }
  }

  leave(): void {
    if (this.#own) rmSync(join(this.#folder, this.#own.name), { force: true });
    this.#own?.server.close();
    this.#own = undefined;
  }

  async peers(): Promise<string[]> {
    const names = await readdir(this.#folder);
    return names.filter((name) => name.startsWith(this.#group) && name.endsWith(".sock") && name !== this.#own?.name);
  }

  async ask(peer: string, question: string, signal: AbortSignal): Promise<string | undefined> {
    const http = process.getBuiltinModule("node:http");
    this.#agent ??= new http.Agent({ keepAlive: true });
    const request = http.request({ socketPath: this.#addressOf(peer), method: "POST", agent: this.#agent, signal });
    try {
      const [response] = await once(request.on("error", () => undefined).end(question), "response");
      return await text(response as IncomingMessage);
    } catch (thrown) {
      const { code, syscall } = thrown as NodeJS.ErrnoException;
      if (syscall !== "connect" || (code !== "ECONNREFUSED" && code !== "ENOENT")) throw thrown;
      // Its worker was killed.
      await rm(join(this.#folder, peer), { force: true });
      return undefined;
    }
  }

  #addressOf(name: string): string {
    return process.platform === "win32" ? `\\\\.\\pipe\\indigo.${name}` : join(this.#folder, name);
  }
}
