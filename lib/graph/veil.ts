import type { Edge } from "./load-graph";

/**
 * The edges through which one reader is shown nobody. It changes no membership, only who is told of it.
 * `partial` has every group above such an edge: they may have members whom this reader is not shown.
 */
export type Veil = { edges: Set<string>; partial: Set<number> };

export const edgeKey = (parentId: number, childId: number): string => `${parentId} ${childId}`;

/** Equal for two readers who are shown the same. */
export const keyOfVeil = (veil: Veil | undefined): string => (veil ? [...veil.edges].sort().join() : "");

/** Stands for a veiled factor. No group has this id, so it has no members. */
const NOBODY = -2147483647;

/** The edges that are left, so that whoever is found through them is certain to be a member. */
export function behind<Found extends Edge>(veil: Veil | undefined, edges: Found[]): Found[] {
  if (!veil) return edges;
  return edges.flatMap((edge): Found[] => {
    const isVeiled = (childId: number): boolean => veil.edges.has(edgeKey(edge.parentId, childId));
    if (isVeiled(edge.childId)) return [];
    if (!edge.operator) return [edge];
    // Who is left after an exclusion would tell who was excluded.
    if (edge.operator === "complement" && (isVeiled(edge.rightId) || veil.partial.has(edge.rightId))) return [];
    const shown = (id: number): number => (isVeiled(id) ? NOBODY : id);
    return [{ ...edge, leftId: shown(edge.leftId), rightId: shown(edge.rightId) }];
  });
}
