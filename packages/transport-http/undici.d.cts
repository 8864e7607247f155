import type { Pool } from "undici";

export function pool(): typeof Pool;
