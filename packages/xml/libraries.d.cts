export function saxes(): typeof import("saxes");
export function fourthEdition(): typeof import("xmlchars/xml/1.0/ed4.js");
