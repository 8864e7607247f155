import { defineConfig } from "vitest/config";

// Tests import sibling packages from their source, so a change needs no build before it is tested.
const conditions = ["@indigojs/source", "node"];

export default defineConfig({
  ssr: { resolve: { conditions } },
  test: {
    expect: { poll: { timeout: 15_000 } },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["{packages,tools}/*/src/**/*.test.ts", "docs/examples/src/**/*.test.ts", "scripts/*.test.ts"],
          exclude: ["tools/interop/**"],
          testTimeout: 30_000,
          execArgv: ["--expose-gc"],
        },
      },
      {
        extends: true,
        test: {
          name: "interop",
          include: ["tools/interop/src/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 300_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
