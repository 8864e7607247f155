import { type Binding, isSessionShape } from "@indigojs/core";
import { type DialogInfo, storedDialogsOf } from "@indigojs/core/dialogs";

/**
 * Lists the unfinished dialogs that clients have started in a binding's store, oldest first.
 *
 * @example
 * ```ts
 * const [unfinished] = await listDialogs(binding);
 * const client = createClient(Orders, { address, binding, resume: unfinished?.id });
 * ```
 */
export async function listDialogs(binding: Binding): Promise<DialogInfo[]> {
  const factory = binding.buildChannelFactory(binding.shapes.find(isSessionShape) ?? (binding.shapes[0] as "one-way"));
  return storedDialogsOf(factory).listDialogs();
}
