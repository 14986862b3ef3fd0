// An ESLint rule: no folder imports another that leads back to it. It counts type imports and `import()` too.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import typescript from "typescript";

const isSource = (file) => /\.tsx?$/.test(file) && !/\.(test|cases)\.tsx?$|\/generated\//.test(file);

/** The two folders, side by side in one parent, that an import leads from and to. Null if there are no such two. */
function stepOf(file, specifier) {
  if (!/^(@\/|\.)/.test(specifier)) return null;
  const target = specifier.startsWith("@/") ? specifier.slice(2) : path.posix.join(file, "..", specifier);
  const [from, to] = [file, target].map((each) => each.split("/").slice(0, -1));
  const depth = from.findIndex((name, index) => name !== to[index]);
  if (depth < 1 || depth >= to.length) return null;
  return [from, to].map((folders) => folders.slice(0, depth + 1).join("/"));
}

/** For each folder under `top`, the folders that it imports. */
function readGraph(root, top) {
  const graph = new Map();
  const names = readdirSync(path.join(root, top), { recursive: true });
  for (const file of names.map((name) => `${top}/${name.replaceAll(path.sep, "/")}`).filter(isSource)) {
    for (const { fileName } of typescript.preProcessFile(readFileSync(path.join(root, file), "utf8")).importedFiles) {
      const [from, to] = stepOf(file, fileName) ?? [];
      if (from) graph.set(from, (graph.get(from) ?? new Set()).add(to));
    }
  }
  return graph;
}

/** The shortest way, with both its ends. */
function findWay(graph, from, to) {
  const ways = new Map([[from, [from]]]);
  for (const [folder, way] of ways) {
    if (folder === to) return way;
    for (const next of graph.get(folder) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return null;
}

const graphs = new Map();

export const noCircles = {
  meta: { messages: { circle: "This import closes a circle: {{circle}}. See docs/architecture.md." } },
  create(context) {
    const file = path.relative(context.cwd, context.filename).replaceAll(path.sep, "/");
    const [top] = file.split("/");
    if (!graphs.has(top)) graphs.set(top, readGraph(context.cwd, top));

    function check({ source }) {
      const [from, to] = (typeof source?.value === "string" && stepOf(file, source.value)) || [];
      const back = from && findWay(graphs.get(top), to, from);
      if (back) context.report({ node: source, messageId: "circle", data: { circle: [from, ...back].join(" → ") } });
    }
    return { "ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
};
