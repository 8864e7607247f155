import type { ConfigSections } from "@indigojs/core/plugins";
import { type TransactionFlowOptions, transactionFlow } from "./element.ts";

/** `<transactionFlow>`, which also reads `transactionFlow="true"` on a standard binding. */
export const sections: ConfigSections = {
  elements: {
    transactionFlow: {
      shape: {
        transactionProtocol: ["OleTransactions", "WSAtomicTransactionOctober2004", "WSAtomicTransaction11", "Default"],
        allowWildcardAction: false,
      },
      read(reader) {
        reader.ignore("allowWildcardAction");
        if (reader.choice("transactionProtocol") !== "WSAtomicTransaction11") {
          reader.warn(
            'Transactions flow as WS-AtomicTransaction 1.1. A WCF peer needs ws2007HttpBinding, or transactionProtocol="WSAtomicTransaction11".',
            "transactionProtocol",
          );
        }
        return transactionFlow();
      },
    },
  },
  write({ name, options }) {
    const { protocol = "WSAtomicTransaction11" } = (options ?? {}) as TransactionFlowOptions;
    return name === "transactionFlow" ? { transactionFlow: { transactionProtocol: protocol } } : undefined;
  },
};
