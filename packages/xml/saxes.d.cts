export function saxes(): typeof import("saxes");
