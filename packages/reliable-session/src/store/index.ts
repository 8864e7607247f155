export { checkOutsideTransaction, hasJoinedTransaction, joinTransaction } from "../dialog/unit.ts";
export { checkFormat } from "./format.ts";
export { type Batch, type Database, GroupCommit, type LeasedChange } from "./group-commit.ts";
export * from "./store.ts";
