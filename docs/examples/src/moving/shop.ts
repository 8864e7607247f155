import { FaultError, type Implementation, implement, type Service } from "indigojs";
import { IShop, type Order } from "./contract.ts";

/** What the service needs from outside. A row may have more columns than the contract has members. */
export interface Dependencies {
  readonly orders: {
    add(order: Omit<Order, "Id">): Promise<Order>;
    latest(count: number): Promise<Order[]>;
  };
  now(): Date;
}

export function shopMethods({ orders, now }: Dependencies) {
  return {
    async Place({ count }) {
      if (count < 1) throw new FaultError("Order at least one.");
      return orders.add({ Total: (2.5 * count).toFixed(2), Created: now() });
    },
    async Recent({ count }) {
      return { Items: await orders.latest(count) };
    },
  } satisfies Implementation<typeof IShop>;
}

export function shopService(dependencies: Dependencies): Service<typeof IShop> {
  return implement(IShop, () => shopMethods(dependencies), { instancing: "per-call", extraProperties: "ignore" });
}
