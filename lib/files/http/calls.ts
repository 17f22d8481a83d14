// What each call of another product's API does with the parameters that its vendor defines. None may be passed over in
// silence, so each is honoured, harmless or refused. The doors check requests against this, and the manual is made from it.
import { refuse } from "@/lib/model/problems";

/** `unless` lists the values that ask for nothing but what Muster does anyway, in any case. */
type Refused = { why: string; unless?: string[] };

/** A parameter inside an object, or inside each item of a list, is named with dots: `users.password`. */
export type DeclaredCall = {
  /** As the manual lists it. */
  name: string;
  does: string;
  honoured: string[];
  /** Accepted and without effect, each with the reason why that misleads nobody. */
  harmless?: Record<string, string>;
  refused?: Record<string, Refused>;
};

/** Whatever is sent at the path, but for what is blank. Some of the vendors ignore the case of a name. */
function valuesAt(sent: unknown, path: string[]): unknown[] {
  if (Array.isArray(sent)) return sent.flatMap((each) => (Array.isArray(each) ? [] : valuesAt(each, path)));
  if (sent === undefined || sent === null || sent === "") return [];
  if (path.length === 0) return [sent];
  if (typeof sent !== "object") return [];
  // A form's name may have dots of its own.
  return Object.keys(sent).flatMap((key) => {
    const parts = key.toLowerCase().split(".");
    return parts.every((part, index) => part === path[index])
      ? valuesAt((sent as Record<string, unknown>)[key], path.slice(parts.length))
      : [];
  });
}

/** Refuses, as `parameter.refused`, a request that has a refused parameter in any of `sent`: its body, its query and so on. */
export function requireHonoured({ refused = {} }: DeclaredCall, ...sent: unknown[]): void {
  const all = sent.map((each) =>
    each instanceof URLSearchParams ? Array.from(each, ([name, value]) => ({ [name]: value })) : each,
  );
  for (const [parameter, { why, unless = [] }] of Object.entries(refused)) {
    const isIdle = (value: unknown): boolean =>
      unless.some((idle) => idle.toLowerCase() === String(value).toLowerCase());
    if (!all.flatMap((each) => valuesAt(each, parameter.toLowerCase().split("."))).every(isIdle))
      refuse("parameter.refused", { parameter, reason: why });
  }
}
