// Which files went into the build. Each bundler leaves a list, in the shape of esbuild's metafile.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

export const BUNDLED_LISTS = ".next/cache/bundled";

/**
 * The little of webpack's API that is used here, since Next ships its webpack without types.
 * @typedef {{ resource?: string, modules?: Module[] }} Module
 * @typedef {object} Compilation
 * @property {Iterable<Module>} modules
 * @property {Iterable<string>} fileDependencies
 * @property {{ getNumberOfModuleChunks(module: Module): number }} chunkGraph
 * @typedef {{ tap(name: string, listener: (stats: { compilation: Compilation }) => void): void }} Hook
 */

/** A webpack plugin that leaves its compiler's list. */
export const listBundledFiles = {
  /** @param {{ name: string, hooks: { done: Hook } }} compiler */
  apply(compiler) {
    compiler.hooks.done.tap("listBundledFiles", ({ compilation }) => {
      const code = [...compilation.modules]
        .filter((module) => compilation.chunkGraph.getNumberOfModuleChunks(module) > 0)
        .flatMap((module) => module.modules ?? [module])
        .flatMap(({ resource }) => resource?.split("?")[0] ?? []);
      // Tailwind inlines imported style sheets before webpack sees them, so they and their fonts are not modules.
      const styles = [...compilation.fileDependencies].filter((file) => /\.(css|woff2?|[ot]tf|svg|png)$/.test(file));
      const inputs = Object.fromEntries([...code, ...styles].map((file) => [file, {}]));
      mkdirSync(BUNDLED_LISTS, { recursive: true });
      writeFileSync(path.join(BUNDLED_LISTS, `${compiler.name}.json`), JSON.stringify({ inputs }));
    });
  },
};

/** Their paths from the project's root, with forward slashes. */
export function bundledFiles() {
  return readdirSync(BUNDLED_LISTS)
    .flatMap((list) => Object.keys(JSON.parse(readFileSync(path.join(BUNDLED_LISTS, list), "utf8")).inputs))
    .map((file) => path.relative(".", file).replaceAll(path.sep, "/"));
}
