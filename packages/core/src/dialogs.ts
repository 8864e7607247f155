// The capabilities of dialogs: sessions with delivery assurances, and the settlement of their messages.
export * from "./capabilities/dialog.ts";
export * from "./capabilities/settlement.ts";
