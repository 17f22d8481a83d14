// The part of `npm run lint` that keeps imports pointing down. Imports of types count too.
import { cruise } from "dependency-cruiser";

/** From the top down. Each may import from itself and from those after it. */
const LAYERS = [
  "app",
  "components",
  "lib/doors",
  "lib/sync",
  "lib/workflows",
  "lib/files",
  "lib/auth",
  "lib/jobs",
  "lib/history",
  "lib/write",
  "lib/read",
  "lib/access",
  "lib/graph",
  "lib/model",
  "lib/base",
  "db",
];

/** @param {string[]} folders */
const inside = (folders) => `^(${folders.join("|")})/`;
const DATABASE = "^(db|node_modules/(drizzle-orm|postgres))/";

/** @type {import("dependency-cruiser").IRegularForbiddenRuleType[]} */
const RULES = [
  ...LAYERS.slice(1).map((layer, above) => ({
    name: `${layer} may not import from a layer above it`,
    from: { path: inside([layer]) },
    to: { path: inside(LAYERS.slice(0, above + 1)) },
  })),
  {
    name: "No door imports another, but for the command that starts the servers",
    from: { path: "^lib/doors/([^/]+)/", pathNot: "^lib/doors/cli/(start|web-server)\\.ts" },
    to: { path: "^lib/doors/", pathNot: "^lib/doors/$1/" },
  },
  { name: "Only a route opens a door", from: { path: "^components/" }, to: { path: "^lib/doors/" } },
  {
    name: "Pages and doors hold no SQL; the command line alone opens the database",
    from: { path: "^(app|components|lib/doors)/", pathNot: "^lib/doors/cli/" },
    to: { path: DATABASE, pathNot: "^db/errors" },
  },
  {
    name: "Next and React stay out of lib",
    from: { path: "^(lib|db)/", pathNot: "^lib/doors/cli/web-server" },
    to: { path: "^node_modules/(@types/)?(next|next-auth|react|react-dom)/" },
  },
  { name: "Only tests import lib/testing", from: {}, to: { path: "^lib/testing/" } },
  { name: "An import that cannot be followed cannot be checked", from: {}, to: { couldNotResolve: true } },
];

const { output } = await cruise(
  ["app", "components", "lib", "db"],
  {
    validate: true,
    ruleSet: { forbidden: RULES },
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules|^lib/testing/" },
    exclude: { path: "\\.test\\.ts$" },
  },
  {
    alias: { "@": process.cwd() },
    exportsFields: ["exports"],
    conditionNames: ["import", "require", "node", "default"],
  },
);
if (typeof output === "string") throw new Error(output);

const sources = output.modules.map(({ source }) => source).filter((source) => /^lib\/(?!testing\/)/.test(source));
const faults = [
  ...output.summary.violations.map(({ from, to, rule }) => `${from} imports ${to}: ${rule.name}.`),
  ...sources.filter((source) => !new RegExp(inside(LAYERS)).test(source)).map((source) => `${source} is in no layer.`),
  // With a TypeScript that it does not know, the tool reads nothing and finds nothing wrong.
  ...(sources.length === 0 ? ["No file of lib was read."] : []),
];
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
