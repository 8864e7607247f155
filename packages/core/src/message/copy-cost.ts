import type { NamespaceScope } from "@indigojs/xml";

const MARKUP = ' xmlns:=""'.length;

/**
 * The characters of the declarations in a scope. An element that is copied to another message takes them all along,
 * so a sender could have one long declaration written out again for each of many small elements.
 */
export function declarationsLength(innermost: NamespaceScope): number {
  let length = 0;
  for (let scope: NamespaceScope | undefined = innermost; scope; scope = scope.outer)
    length += scope.prefix.length + scope.namespace.length + MARKUP;
  return length;
}
