import type { Model } from "../model.ts";
import { type Position, pathIn, segmentsOf } from "./scopes.ts";

/**
 * Where an endpoint lay in its IIS application. A service that has several activations lay at each of them.
 *
 * @param path That of the service's `.svc` file, when the caller knows it.
 */
export function positionsOf(
  model: Model,
  service: string,
  address: string,
  bases: readonly string[],
  path?: string,
): Position[] {
  const base = bases.map((each) => each.replace(/\/$/, "")).find((each) => `${address}/`.startsWith(`${each}/`));
  const below = base
    ? address.slice(base.length)
    : address.includes("://")
      ? (/\.svc(\/.*)/i.exec(address)?.[1] ?? "")
      : address;
  const paths =
    path === undefined ? model.activations.filter(({ type }) => type === service).map((each) => each.path) : [path];
  const named = paths.filter((each) => `${address}/`.toLowerCase().includes(`/${each.toLowerCase()}/`));
  const positions = (named.length > 0 ? named : paths).map((each) => ({ address, path: `${each}/${below}` }));
  if (positions.length > 0) return positions;
  // The application may begin anywhere in an address, so the guards of each place that a location names hold too.
  const parts = segmentsOf(pathIn(address));
  const deeper = parts.slice(1).map((_, index) => parts.slice(index + 1).join("/"));
  return [undefined, ...deeper.filter((each) => model.guards.hasLocationFor(each))].map((each) => ({
    address,
    path: each,
  }));
}
