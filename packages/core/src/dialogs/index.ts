export {
  type Dialog,
  type DialogCode,
  DialogError,
  type DialogFactory,
  type DialogInfo,
  dialogFactory,
  dialogOf,
  wasDismissed,
} from "./dialog.ts";
