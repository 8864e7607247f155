import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { published, ROOT } from "./scripts/workspace.mjs";

// Tests import packages from their source, so a change needs no build before it is tested. Any package's tests may use
// any other: as dependencies, those would be cycles.
const alias = [
  { find: /^@indigojs\/testing\/(.*)/, replacement: join(ROOT, "packages/testing/src/$1.fixture.ts") },
  ...published.flatMap(({ folder, manifest }) =>
    Object.entries<Record<string, string>>(manifest.exports).flatMap(([path, { "@indigojs/source": source }]) =>
      source ? { find: new RegExp(`^${manifest.name}${path.slice(1)}$`), replacement: join(folder, source) } : [],
    ),
  ),
];

export default defineConfig({
  resolve: { alias },
  test: {
    expect: { poll: { timeout: 15_000 } },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["{packages,tools}/*/src/**/*.test.ts", "docs/examples/src/**/*.test.ts", "scripts/*.test.ts"],
          exclude: [
            "tools/interop/**",
            ...(process.platform === "win32" ? ["packages/transport-ipc/src/sockets.test.ts"] : []),
          ],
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
