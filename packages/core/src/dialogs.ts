// Sessions with assurances, and the settling of the messages that they keep.
export * from "./capabilities/dialog.ts";
export * from "./capabilities/settlement.ts";
