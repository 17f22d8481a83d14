import { PHASE_PRODUCTION_BUILD } from "next/constants.js";

/** @type {import("next").NextConfig} */
const settings = {
  agentRules: false,
  poweredByHeader: false,
  devIndicators: false,
  serverExternalPackages: ["@node-rs/argon2"],
  // `npm test` runs the type checker; running it again here would only slow the first start.
  typescript: { ignoreBuildErrors: true },
  experimental: {
    agentUpgrade: false,
    serverActions: { bodySizeLimit: "8mb" },
    // A `webpack` function would turn this off, and the build would take more memory.
    webpackBuildWorker: true,
  },
};

/**
 * @param {string} phase
 * @returns {Promise<import("next").NextConfig>}
 */
export default async function configure(phase) {
  if (phase !== PHASE_PRODUCTION_BUILD) return settings;
  // Imported only to build: this file is read again at every start, and `bin` is not in the tarball.
  const { listBundledFiles } = await import("./bin/bundled.js");
  return { ...settings, webpack: (config) => ({ ...config, plugins: [...config.plugins, listBundledFiles] }) };
}
