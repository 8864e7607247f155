import type { X509Certificate } from "node:crypto";
import { CommunicationError, type Credentials, certificateIdentity, type Plugin, toError } from "@indigojs/core";
import type { DocumentClient } from "@indigojs/core/plugins";
import { RevocationList, revocationAddresses, revocationListsIn } from "@indigojs/x509";

// As long as Windows waits for one list.
const FETCH_TIMEOUT_MS = 15_000;
const REFRESH_MS = 3_600_000;
const RETRY_MS = 5000;
const MAX_LISTS = 256;

interface Cached {
  list?: RevocationList;
  failure?: Error;
  /** When to ask again. */
  due: number;
  askedAt: number;
  fetching?: Promise<void> | undefined;
}

/** Checks trusted chains against the lists of revocations that they name, as WCF's `revocationMode` has it. */
export class Revocation {
  readonly #given: readonly RevocationList[];
  readonly #mode: string;
  readonly #documents: Plugin["documents"];
  readonly #cache = new Map<string, Cached>();

  /** @param crl A current list among these stands in for its issuer's published one. */
  constructor(crl: Credentials["crl"], mode: string, documents: Plugin["documents"]) {
    this.#documents = documents;
    this.#given = revocationListsIn(crl);
    this.#mode = mode;
  }

  /** Whether no certificate of a chain has been revoked. It rejects when that cannot be known. */
  readonly checkChain = async (chain: readonly X509Certificate[]): Promise<boolean> => {
    if (chain.some((certificate) => this.#given.some((list) => list.revokes(certificate)))) return false;
    if (this.#mode === "NoCheck") return true;
    // From the top, so that nothing is fetched on the word of an authority that has been revoked.
    for (let index = chain.length - 2; index >= 0; index--)
      if (await this.#isRevoked(chain[index] as X509Certificate, chain[index + 1] as X509Certificate)) return false;
    return true;
  };

  async #isRevoked(certificate: X509Certificate, issuer: X509Certificate): Promise<boolean> {
    const addresses = revocationAddresses(certificate);
    if (
      addresses === undefined ||
      this.#given.some((list) => isCurrent(list) && !list.isDelta && list.covers(certificate))
    )
      return false;
    const list = await this.#listAt(addresses, certificate, issuer, false);
    if (list.revokes(certificate)) return true;
    if (!list.deltaAddresses.some(isHttp)) return false;
    const delta = await this.#listAt(list.deltaAddresses, certificate, issuer, true);
    if (delta.revokes(certificate)) return true;
    // The changes are those since a later full list than the one at hand.
    return (
      delta.number > list.number &&
      (await this.#listAt(addresses, certificate, issuer, false, delta.number)).revokes(certificate)
    );
  }

  async #listAt(
    addresses: readonly string[],
    certificate: X509Certificate,
    issuer: X509Certificate,
    delta: boolean,
    leastNumber = 0n,
  ): Promise<RevocationList> {
    const online = this.#mode === "Online";
    let why = online
      ? "It names no list at an http address."
      : 'The revocationMode is "Offline", and crlFile has no current list of its issuer.';
    for (const address of online ? addresses.filter(isHttp) : []) {
      const { list, failure } = await this.#cached(address, issuer, leastNumber);
      if (list && isCurrent(list) && list.isDelta === delta && list.number >= leastNumber && list.covers(certificate))
        return list;
      why = `${address}: ${failure?.message ?? "The list there is out of date, or is not the one for this certificate."}`;
    }
    throw new CommunicationError(
      "ACCESS_DENIED",
      `It is not known whether the certificate ${JSON.stringify(certificateIdentity(certificate).name)} has been revoked. ${why} ` +
        'Make the list reachable, name a copy in crlFile, or set revocationMode="NoCheck".',
    );
  }

  async #cached(address: string, issuer: X509Certificate, leastNumber: bigint): Promise<Cached> {
    const key = `${issuer.fingerprint256} ${address}`;
    const cached = this.#cache.get(key) ?? { due: 0, askedAt: 0 };
    if (!this.#cache.has(key) && this.#cache.size >= MAX_LISTS)
      this.#cache.delete(this.#cache.keys().next().value as string);
    this.#cache.set(key, cached);
    const isBehind = cached.list !== undefined && cached.list.number < leastNumber;
    if (Date.now() >= cached.due || (isBehind && Date.now() >= cached.askedAt + RETRY_MS))
      cached.fetching ??= refresh(cached, address, issuer, this.#documents?.({}, {})).finally(() => {
        cached.fetching = undefined;
      });
    // No caller waits for a newer list while the one at hand is current.
    if (isBehind || !(cached.list && isCurrent(cached.list))) await cached.fetching;
    return cached;
  }
}

async function refresh(
  cached: Cached,
  address: string,
  issuer: X509Certificate,
  client: DocumentClient | undefined,
): Promise<void> {
  cached.askedAt = Date.now();
  try {
    if (client === undefined) throw new Error("No plug-in fetches by HTTP.");
    const { status, body } = await client.get(new URL(address), { timeoutMs: FETCH_TIMEOUT_MS });
    if (status !== 200) throw new Error(`The server answered ${status}.`);
    const list = new RevocationList(body);
    if (!list.isSignedBy(issuer)) throw new Error("The list there is not signed by the certificate's issuer.");
    // Plain HTTP lets anyone on the way answer with an earlier list.
    if (list.thisUpdate >= (cached.list?.thisUpdate ?? 0)) cached.list = list;
    delete cached.failure;
    cached.due = isCurrent(list) ? Math.min(list.nextUpdate, Date.now() + REFRESH_MS) : Date.now() + RETRY_MS;
  } catch (thrown) {
    cached.failure = toError(thrown);
    cached.due = Date.now() + RETRY_MS;
  } finally {
    client?.destroy();
  }
}

const isCurrent = (list: RevocationList): boolean => Date.now() < list.nextUpdate;
const isHttp = (address: string): boolean => /^https?:\/\//i.test(address) && URL.canParse(address);
