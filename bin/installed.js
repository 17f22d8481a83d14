import { readFileSync } from "node:fs";
import path from "node:path";

/**
 * @typedef {object} Locked
 * @property {string} [version]
 * @property {string} [integrity]
 * @property {boolean} [optional]
 * @property {string[]} [os]
 * @property {string[]} [cpu]
 * @property {Record<string, string>} [optionalDependencies]
 */

/**
 * Whether `node_modules` holds what the lock file asks for, whoever installed it. It goes by the record that npm
 * writes there at the end of every install.
 * @param {string} root
 */
export function isInstalled(root) {
  const locked = packagesIn(path.join(root, "package-lock.json"));
  const present = packagesIn(path.join(root, "node_modules/.package-lock.json"));
  locked.delete("");

  const isAsLocked = [...present].every(
    ([folder, { version, integrity }]) =>
      locked.get(folder)?.version === version &&
      locked.get(folder)?.integrity === integrity &&
      versionIn(path.join(root, folder)) === version,
  );
  const isComplete = [...locked].every(([folder, { optional }]) => optional || present.has(folder));

  // Native code comes as one optional package for each platform. On Linux there may be two, of which npm picks one.
  const hasNativeCode = [...present.keys()].every((folder) => {
    const builds = Object.keys(locked.get(folder)?.optionalDependencies ?? {})
      .map((name) => [`${folder}/node_modules/${name}`, `node_modules/${name}`].find((at) => locked.has(at)) ?? "")
      .filter((at) => locked.get(at)?.os?.includes(process.platform) && locked.get(at)?.cpu?.includes(process.arch));
    return builds.length === 0 || builds.some((at) => present.has(at));
  });

  return present.size > 0 && isAsLocked && isComplete && hasNativeCode;
}

/**
 * Read from the package itself, since `npm install --package-lock-only` updates npm's record but installs nothing.
 * @param {string} folder
 * @returns {string | undefined} As npm records it: without a leading "v" or build metadata.
 */
function versionIn(folder) {
  try {
    return JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")).version.replace(/^v|\+.*/g, "");
  } catch {
    return undefined;
  }
}

/**
 * @param {string} lockFile
 * @returns {Map<string, Locked>} By folder; empty if the file is missing or damaged.
 */
function packagesIn(lockFile) {
  try {
    return new Map(Object.entries(JSON.parse(readFileSync(lockFile, "utf8")).packages));
  } catch {
    return new Map();
  }
}
