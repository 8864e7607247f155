import { getHeapStatistics } from "node:v8";

/** The limits on a document's structure. */
export interface XmlLimits {
  /** The maximum nesting depth. Default 256. */
  readonly maxDepth?: number | undefined;
  /** The maximum number of attributes on one element, and of namespace declarations in scope. Default 1,024. */
  readonly maxAttributes?: number | undefined;
  /**
   * The maximum number of elements, list items and text fragments. Default: one for every 400 bytes of the heap limit.
   */
  readonly maxElements?: number | undefined;
  /**
   * The maximum number of nodes and attributes that are read into trees, as headers and faults are. Typed values do not
   * count. Default 2,000,000, or one for every 600 bytes of a smaller heap.
   */
  readonly maxTreeNodes?: number | undefined;
}

// Two bytes on the wire can stand for an object of two hundred, so a message's size does not bound its memory.
const heap = getHeapStatistics().heap_size_limit;

/** The default limits of a reader. */
export const DEFAULT_XML_LIMITS: { readonly [K in keyof XmlLimits]-?: number } = Object.freeze({
  maxDepth: 256,
  maxAttributes: 1024,
  maxElements: Math.floor(heap / 400),
  maxTreeNodes: Math.min(2_000_000, Math.floor(heap / 600)),
});
