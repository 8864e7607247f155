import { basicHttp, Router } from "indigojs";
import { IShop } from "./contract.ts";

/** Answers from the old service, and reports where the new one would have answered otherwise. */
export function shadowing(oldAddress: string, newAddress: string, report: (line: string) => void): Router {
  const oldService = { address: oldAddress, binding: basicHttp() };
  const newService = { address: newAddress, binding: basicHttp() };
  return new Router({
    routes: [
      {
        to: oldService,
        shadow: {
          to: newService,
          contract: IShop,
          ignore: ["**.Created"],
          onDifference: ({ operation, differences }) => report(`${operation}: ${JSON.stringify(differences)}`),
        },
      },
    ],
  });
}
