import { realpath, stat } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ConfigurationError, DEFAULT_MAX_MESSAGE_SIZE, type Plugin } from "@indigojs/core";
import { LimitError, type XmlElement } from "@indigojs/xml";
import { type Located, MetadataError, placeOf } from "../errors.ts";
import { MEX, WSDL } from "../namespaces.ts";
import { isBuiltIn } from "./built-in.ts";
import { listFolder, type Neighbour, readLocal, shownPath } from "./files.ts";
import { type Fetched, type FetchOptions, Network, shown } from "./network.ts";
import { kindOf, parseDocument } from "./parse.ts";

/** The options for locating metadata documents. */
export interface LoadOptions extends FetchOptions {
  /** Fetches only the sources themselves. The documents that they import must be local files or built in. */
  readonly offline?: boolean | undefined;
  /** The maximum number of documents to load. Default 1,000. */
  readonly maxDocuments?: number | undefined;
}

/** A WSDL, a schema or a policy, wherever it lay. */
export interface Loaded extends Located {
  readonly url: URL;
  /** Its target namespace. A schema with none takes that of the schema that includes it. */
  readonly namespace: string;
}

/** All that some sources lead to. */
export interface Documents {
  readonly wsdls: Loaded[];
  readonly schemas: Loaded[];
  readonly policies: Loaded[];
  /** Imports by namespace alone that nothing satisfied. They matter only when something of theirs is used. */
  readonly unmet: Map<string, Located>;
}

interface Reference extends Located {
  readonly kind: "wsdl" | "import" | "include" | "mex";
  readonly from: URL;
  readonly namespace: string;
  readonly location: string | undefined;
  /** It came in a bundle, which probably holds its target too. */
  readonly bundled: boolean;
  failure?: MetadataError;
}

const PARALLEL = 8;
const isRemote = (url: URL): boolean => url.protocol !== "file:";
const nameOf = (url: URL): string => (isRemote(url) ? shown(url) : shownPath(fileURLToPath(url)));

/** Loads sources, and every document that they refer to, each once. */
export async function loadDocuments(
  sources: readonly (string | URL)[],
  options: LoadOptions,
  plugins: readonly Plugin[] = [],
): Promise<Documents> {
  if (sources.length === 0) throw new ConfigurationError("Name a source: a WSDL or XSD file, a folder, or an address.");
  const urls = sources.map(urlOf);
  const network = new Network(urls.filter(isRemote), options, plugins);
  const stray = urls.find((url) => isRemote(url) && !network.reaches(url));
  if (stray)
    throw new ConfigurationError(
      `${shown(stray)} is not a path, or an address of HTTP or of a plug-in's transport, such as net.tcp://.`,
    );
  try {
    return await new Loader(network, options).load(urls);
  } finally {
    network.close();
  }
}

function urlOf(source: string | URL): URL {
  if (typeof source === "string" && !/^[a-z][\w+.-]+:\/\//i.test(source)) return pathToFileURL(resolve(source));
  if (URL.canParse(`${source}`)) return new URL(source);
  throw new ConfigurationError(`${source} is not a path, or a valid address.`);
}

class Loader {
  readonly #found: Documents = { wsdls: [], schemas: [], policies: [], unmet: new Map() };
  readonly #network: Network;
  readonly #options: LoadOptions;
  readonly #maxSize: number;
  readonly #fetched = new Map<string, Promise<Fetched>>();
  readonly #folders = new Map<string, Promise<Neighbour[]>>();
  readonly #added = new Map<XmlElement, Set<string>>();
  readonly #direct: Reference[] = [];
  // These wait until all else is loaded, since another document may supply their namespace.
  readonly #deferred: Reference[] = [];

  constructor(network: Network, options: LoadOptions) {
    this.#network = network;
    this.#options = options;
    this.#maxSize = options.http?.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
  }

  async load(sources: readonly URL[]): Promise<Documents> {
    for (const source of sources) await this.#source(source);
    while (this.#direct.length + this.#deferred.length > 0) {
      const batch = this.#direct.splice(0, PARALLEL);
      if (batch.length === 0) await this.#settle(this.#deferred.shift() as Reference);
      // Fetched together and added in order, so that the result does not depend on timing.
      const results = await Promise.allSettled(batch.map((reference) => this.#follow(reference)));
      for (const [index, result] of results.entries()) {
        const reference = batch[index] as Reference;
        if (result.status === "fulfilled") this.#add(result.value, reference);
        else if (result.reason instanceof MetadataError) this.#deferred.push({ ...reference, failure: result.reason });
        else throw result.reason;
      }
    }
    return this.#found;
  }

  async #source(url: URL): Promise<void> {
    if (isRemote(url)) {
      const fetched = await this.#network.discover(url);
      for (const { href } of [url, fetched.url]) this.#fetched.set(href, Promise.resolve(fetched));
      this.#add(fetched);
      return;
    }
    const path = fileURLToPath(url);
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    const paths = isFolder ? (await this.#folder(path)).map((file) => file.path) : [path];
    if (paths.length === 0)
      throw new MetadataError(
        "METADATA_UNAVAILABLE",
        { document: shownPath(path) },
        "The folder has no WSDL or XSD file.",
      );
    for (const file of paths) this.#add(await this.#fetch(pathToFileURL(file)));
  }

  #folder(path: string): Promise<Neighbour[]> {
    const listing = this.#folders.get(path) ?? listFolder(path, this.#maxSize);
    this.#folders.set(path, listing);
    return listing;
  }

  async #fetch(url: URL, byMex = false): Promise<Fetched> {
    const path = isRemote(url) ? undefined : fileURLToPath(url);
    const key = path ? await realpath(path).catch(() => path) : url.href.replace(/#.*/, "");
    let fetched = this.#fetched.get(key);
    if (!fetched) {
      const { maxDocuments = 1000 } = this.#options;
      if (this.#fetched.size >= maxDocuments)
        throw new LimitError("The number of documents", "maxDocuments", maxDocuments);
      if (path)
        fetched = readLocal(path, this.#maxSize).then((bytes) => ({ url, root: parseDocument(nameOf(url), bytes) }));
      else fetched = byMex ? this.#network.exchange(url) : this.#network.get(url);
      this.#fetched.set(key, fetched);
    }
    return fetched;
  }

  async #follow(reference: Reference): Promise<Fetched> {
    const { location = "", from } = reference;
    const refuse = (problem: string) => new MetadataError("METADATA_UNAVAILABLE", { document: location }, problem);
    if (!URL.canParse(location, from.href)) throw refuse("This is not a valid address.");
    const url = new URL(location, from);
    if (!isRemote(url) && isRemote(from)) throw refuse("A document from the network may not refer to a local file.");
    // An address with no host, or at localhost with no port, may be a socket on this machine.
    if (
      isRemote(from) &&
      /^(?:localhost)?$/i.test(url.host) &&
      !/^https?:/.test(url.protocol) &&
      url.protocol !== from.protocol
    )
      throw refuse("A document from the network may not refer to a local socket.");
    if (isRemote(url) ? !this.#network.reaches(url) : !/^file:\/\/\/(?!\/|.*%2f)/i.test(url.href))
      throw refuse("Such an address cannot be fetched.");
    if (isRemote(url) && this.#options.offline) throw refuse("It is on the network, and the option offline is set.");
    return this.#fetch(url, reference.node.localName === "Address");
  }

  /** Meets a reference with what is loaded, what is built in, a file beside its document, or at last the network. */
  async #settle(reference: Reference): Promise<void> {
    const { kind, namespace, location, from } = reference;
    const pool = kind === "wsdl" ? [...this.#found.wsdls, ...this.#found.schemas] : this.#found.schemas;
    const others = pool.filter((loaded) => loaded.namespace === namespace && !holds(loaded.node, reference.node));
    const supplied =
      kind === "wsdl" && !/xsd/i.test(location ?? "") ? others.filter(({ node }) => kindOf(node) === "wsdl") : others;
    if (supplied.length > 0 && (kind === "wsdl" || kind === "import" || (kind === "include" && reference.bundled)))
      return;
    const beside = isRemote(from) ? [] : await this.#beside(reference);
    for (const { path } of beside) this.#add(await this.#fetch(pathToFileURL(path)), reference);
    if (beside.length > 0 || (kind !== "include" && isBuiltIn(namespace))) return;
    if (location === undefined && kind === "import") {
      if (!this.#found.unmet.has(namespace)) this.#found.unmet.set(namespace, reference);
      return;
    }
    try {
      if (reference.failure) throw reference.failure;
      if (location !== undefined) return this.#add(await this.#follow(reference), reference);
    } catch (cause) {
      if (!(cause instanceof MetadataError)) throw cause;
      const problem = `The import of ${location} failed. ${cause.message}`;
      const remedy = cause.code === "METADATA_UNAVAILABLE" && !isRemote(from) ? " Save it beside this file." : "";
      const error = new MetadataError(cause.code, placeOf(reference), problem + remedy, { cause });
      error.challenges = cause.challenges;
      throw error;
    }
    const problem = `The import of ${namespace || "no namespace"} has no location, and no loaded document has that namespace. Put it beside this file, or name it as another source.`;
    throw new MetadataError("METADATA_UNAVAILABLE", placeOf(reference), problem);
  }

  async #beside({ kind, namespace, location, from }: Reference): Promise<Neighbour[]> {
    const own = fileURLToPath(from);
    const files = (await this.#folder(dirname(own))).filter(({ path }) => path !== own);
    const wanted = location?.split(/[/\\]/).at(-1)?.toLowerCase();
    const named = files.filter(
      ({ path, namespace: its }) => basename(path).toLowerCase() === wanted && (!its || its === namespace),
    );
    // An include names a part of its own namespace, which only a saved copy of a service's `?xsd=` can stand for.
    if (named.length > 0 || kind === "mex" || (kind === "include" && !location?.includes("?"))) return named;
    const matching = files.filter((file) => file.namespace === namespace);
    const exact = matching.filter((file) => file.kind === (kind === "wsdl" ? "wsdl" : "schema"));
    return exact.length > 0 || !/xsd/i.test(location ?? "") ? exact : matching;
  }

  #add({ url, root }: Fetched, reference?: Reference, bundled = false): void {
    const kind = kindOf(root);
    const included = reference?.kind === "include" ? reference.namespace : "";
    const namespace = root.attribute("targetNamespace")?.trim() || included;
    const added = this.#added.get(root) ?? new Set();
    if (added.has(namespace)) return;
    this.#added.set(root, added.add(namespace));
    const loaded = { node: root, document: nameOf(url), url, namespace };
    const refer = (
      node: XmlElement,
      how: Reference["kind"],
      target: string | undefined,
      text: string | undefined,
    ): void => {
      const location = text?.trim() || undefined;
      const next = {
        node,
        document: loaded.document,
        kind: how,
        from: url,
        namespace: target?.trim() ?? "",
        location,
        bundled,
      };
      const far = /^[\w.]{2,}:/.test(location ?? "") && !/^file:/i.test(location ?? "");
      const elsewhere = !isRemote(url) || (isBuiltIn(next.namespace) && !location?.startsWith(`${url.origin}/`));
      const waits = location === undefined || (how !== "mex" && (bundled || (far && elsewhere)));
      (waits ? this.#deferred : this.#direct).push(next);
    };
    if (kind === "policy") this.#found.policies.push(loaded);
    if (kind === "wsdl") {
      this.#found.wsdls.push(loaded);
      for (const node of root.elements("import", WSDL))
        refer(node, "wsdl", node.attribute("namespace"), node.attribute("location"));
      for (const node of root.elements("types", WSDL).flatMap((types) => types.elements())) {
        if (kindOf(node) === "schema") this.#add({ url, root: node }, undefined, bundled);
        else if (node.localName === "import")
          refer(node, "import", node.attribute("namespace"), node.attribute("schemaLocation"));
      }
    }
    if (kind === "schema") {
      this.#found.schemas.push(loaded);
      for (const node of root.elements()) {
        const location = node.attribute("schemaLocation") ?? node.attribute("location");
        if (node.localName === "import") refer(node, "import", node.attribute("namespace"), location);
        else if (node.localName === "include" || node.localName === "redefine")
          refer(node, "include", namespace, location);
      }
    }
    for (const node of kind === "mex"
      ? root.elements("MetadataSection", MEX).flatMap((section) => section.elements())
      : []) {
      const address = node.is("Location", MEX) ? node : node.is("MetadataReference", MEX) && node.element("Address");
      if (address) refer(address, "mex", "", address.text);
      else if (kindOf(node)) this.#add({ url, root: node }, undefined, true);
    }
  }
}

const holds = (parent: XmlElement, child: XmlElement): boolean => parent.children.includes(child);
