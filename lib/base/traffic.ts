// What this process has answered since it started. Only the server's own bundle may import it: Next's would get a second copy.

import { Counter, Histogram, Registry } from "prom-client";

export const TRAFFIC = new Registry();

const registers = [TRAFFIC];
const buckets = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];

/** Each label's values must come from a closed set, since every combination is kept until the process ends. */
function meter<Kind extends string, Ending extends string>(protocol: string, kind: Kind, ending: Ending) {
  const name = `muster_${protocol.toLowerCase()}_request`;
  const total = new Counter<string>({
    name: `${name}s_total`,
    help: `${protocol} requests that this instance has answered.`,
    labelNames: [kind, ending],
    registers,
  });
  const duration = new Histogram<string>({
    name: `${name}_duration_seconds`,
    help: `How long this instance took over ${protocol} requests.`,
    labelNames: [kind],
    buckets,
    registers,
  });
  return (labels: Record<Kind | Ending, string>, ms: number): void => {
    total.inc(labels);
    duration.observe({ [kind]: labels[kind] }, ms / 1000);
  };
}

export const countHttpRequest = meter("HTTP", "door", "status");
export const countLdapRequest = meter("LDAP", "operation", "result");
