export { AddressGuard } from "./guard.ts";
export { returnAddressFor } from "./hosts.ts";
export { type AddressOrigin, type AddressPolicy, addressPolicy, allowHosts, allowSender } from "./policy.ts";
