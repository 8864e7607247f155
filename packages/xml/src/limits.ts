import { getHeapStatistics } from "node:v8";

/** Bounds on a document's shape. */
export interface XmlLimits {
  /** Levels of nesting. Default 256. */
  readonly maxDepth?: number | undefined;
  /** Attributes on one element, and namespace declarations in scope. Default 1,024. */
  readonly maxAttributes?: number | undefined;
  /** Elements, items of lists, and pieces of a text. Default: one for each 400 bytes of the heap's limit. */
  readonly maxElements?: number | undefined;
  /**
   * Nodes and attributes that are read into trees, as headers and faults are. Typed values are not. Default 2,000,000,
   * or one for each 600 bytes of a smaller heap.
   */
  readonly maxTreeNodes?: number | undefined;
}

// Two bytes on the wire can stand for an object of two hundred, so a message's size does not bound its memory.
const heap = getHeapStatistics().heap_size_limit;

/** The limits of a reader that is given none. */
export const DEFAULT_XML_LIMITS: { readonly [K in keyof XmlLimits]-?: number } = Object.freeze({
  maxDepth: 256,
  maxAttributes: 1024,
  maxElements: Math.floor(heap / 400),
  maxTreeNodes: Math.min(2_000_000, Math.floor(heap / 600)),
});
