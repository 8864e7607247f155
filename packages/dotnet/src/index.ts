export { DotnetDescription, type DotnetOptions, importDotnet } from "./import.ts";
