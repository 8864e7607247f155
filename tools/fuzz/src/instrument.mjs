// Bundles the fuzzer with the packages' source, and puts a counter on each of that source's branches.
// Jazzer.js would do this, but its addon needs a newer glibc than Debian 12 has.
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

// For each kind of node, the statements and the expressions that run only sometimes.
const STATEMENTS = {
  IfStatement: ["consequent", "alternate"],
  ForStatement: ["body"],
  ForOfStatement: ["body"],
  WhileStatement: ["body"],
  DoWhileStatement: ["body"],
};
const EXPRESSIONS = {
  ConditionalExpression: ["consequent", "alternate"],
  LogicalExpression: ["right"],
  ArrowFunctionExpression: ["body"],
};

function counters() {
  let count = 0;
  return {
    name: "counters",
    transform(code, id) {
      if (!/\/packages\/[\w-]+\/src\/.*\.ts$/.test(id.replaceAll("\\", "/"))) return null;
      const insertions = [];
      const hit = () => `__hit(${count++})`;
      const visit = (node, wrapper) => {
        if (typeof node?.type !== "string") return;
        const isBlock = node.type === "BlockStatement";
        if (isBlock) insertions.push([node.start + 1, `${hit()};`]);
        else if (wrapper) insertions.push([node.start, wrapper === "statement" ? `{${hit()};` : `(${hit()},`]);
        for (const [key, value] of Object.entries(node)) {
          const kind = STATEMENTS[node.type]?.includes(key) ? "statement" : EXPRESSIONS[node.type]?.includes(key);
          if (node.type === "SwitchCase" && key === "consequent" && value[0])
            insertions.push([value[0].start, `${hit()};`]);
          for (const child of [value].flat()) visit(child, kind);
        }
        if (wrapper && !isBlock) insertions.push([node.end, wrapper === "statement" ? "}" : ")"]);
      };
      visit(this.parse(code, { lang: "ts" }));
      let done = 0;
      const pieces = insertions
        .sort(([a], [b]) => a - b)
        .map(([offset, text]) => {
          const piece = code.slice(done, offset) + text;
          done = offset;
          return piece;
        });
      return pieces.join("") + code.slice(done);
    },
  };
}

/** Gives the path of the worker's module. */
export async function instrument(dir) {
  await build({
    input: at("worker.ts"),
    platform: "node",
    resolve: { conditionNames: ["@indigojs/source", "node", "import", "default"], mainFields: ["module", "main"] },
    external: /^(?:koffi|bufferutil|utf-8-validate|@indigojs\/store-)/,
    plugins: [counters()],
    logLevel: "silent",
    output: { dir, entryFileNames: "[name].mjs", chunkFileNames: "[name]-[hash].mjs", keepNames: true },
  });
  return `${dir}/worker.mjs`;
}
