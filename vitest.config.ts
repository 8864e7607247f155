import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { globSync } from "tinyglobby";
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

const unit = {
  include: ["{packages,tools}/*/src/**/*.test.ts", "docs/examples/src/**/*.test.ts", "scripts/*.test.ts"],
  exclude: [
    "tools/interop/**",
    ...(process.platform === "win32" ? ["packages/transport-ipc/src/sockets.test.ts"] : []),
  ],
  testTimeout: 30_000,
  execArgv: ["--expose-gc"],
};

/**
 * Loading the source takes longer than most files of tests take to run, so in the mode of `npm test` they share
 * processes. Those that measure their whole process or mock a module would see what others have left, and get their own.
 * So do those that mark a name as sensitive, which holds for the whole process.
 */
function sharing() {
  const needsProcess = (file: string) =>
    /\b(?:memoryBudget|gc|memoryUsage|getActiveResourcesInfo|vi\.mock)\b|\.sensitive\(/.test(
      readFileSync(join(ROOT, file), "utf8"),
    );
  const alone = globSync(unit.include, { cwd: ROOT, ignore: unit.exclude }).filter(needsProcess);
  // Many tests wait on timers, so there is one more worker than there are cores.
  const maxWorkers = availableParallelism() + 1;
  return [
    { ...unit, maxWorkers, name: "unit", isolate: false, exclude: [...unit.exclude, ...alone] },
    { ...unit, maxWorkers, name: "unit-alone", include: alone },
  ];
}

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    setupFiles: ["packages/testing/src/seed.fixture.ts"],
    expect: { poll: { timeout: 15_000 } },
    projects: [
      ...(mode === "shared" ? sharing() : [{ ...unit, name: "unit" }]).map((test) => ({
        extends: true as const,
        test,
      })),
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
}));
