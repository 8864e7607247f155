export { DialogManager, type DialogManagerOptions } from "./manager.ts";
export type { PortDialog, PortDialogEvents } from "./port-dialog.ts";
