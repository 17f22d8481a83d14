import type { Composite } from "@/lib/model/group";

/**
 * A part of the group graph, in memory. People are nodes too, below the groups that they are directly in, so one
 * walk serves people and groups.
 */
export class Graph {
  readonly composites = new Map<number, Composite>();
  /** Groups that hold nobody, whatever leads into them. */
  readonly dormant = new Set<number>();
  /** For each node, the groups that hold it directly or use it as a factor. */
  private readonly above = new Map<number, number[]>();

  addMember(groupId: number, memberId: number): void {
    const parents = this.above.get(memberId);
    if (parents) parents.push(groupId);
    else this.above.set(memberId, [groupId]);
  }

  removeMember(groupId: number, memberId: number): void {
    this.above.set(
      memberId,
      this.parentsOf(memberId).filter((id) => id !== groupId),
    );
  }

  addComposite(groupId: number, composite: Composite): void {
    if (this.composites.has(groupId)) return;
    this.composites.set(groupId, composite);
    this.addMember(groupId, composite.leftId);
    this.addMember(groupId, composite.rightId);
  }

  removeComposite(groupId: number): void {
    const composite = this.composites.get(groupId);
    if (!composite) return;
    this.composites.delete(groupId);
    this.removeMember(groupId, composite.leftId);
    this.removeMember(groupId, composite.rightId);
  }

  parentsOf(id: number): readonly number[] {
    return this.above.get(id) ?? [];
  }

  get isEmpty(): boolean {
    return this.above.size === 0;
  }

  /** Every node above `start`, each with the nodes just below it through which it is reached. */
  reach(start: number): Map<number, number[]> {
    const reached = new Map<number, number[]>([[start, []]]);
    for (const id of reached.keys()) {
      for (const parent of this.parentsOf(id)) {
        const through = reached.get(parent);
        if (through) through.push(id);
        else reached.set(parent, [id]);
      }
    }
    reached.delete(start);
    return reached;
  }

  /** The groups of which `memberId` is an effective member. The graph must hold everything above it. */
  groupsOf(memberId: number): Set<number> {
    const reached = this.reach(memberId);
    const settled = new Map<number, boolean>([[memberId, true]]);
    const holds = (id: number): boolean => {
      let answer = settled.get(id);
      if (answer === undefined) {
        settled.set(id, false);
        const through = this.dormant.has(id) ? undefined : reached.get(id);
        const composite = this.composites.get(id);
        answer = !!through && (composite ? combine(composite, holds) : through.some(holds));
        settled.set(id, answer);
      }
      return answer;
    };
    return new Set([...reached.keys()].filter(holds));
  }
}

function combine({ operator, leftId, rightId }: Composite, holds: (id: number) => boolean): boolean {
  if (operator === "union") return holds(leftId) || holds(rightId);
  return holds(leftId) && holds(rightId) === (operator === "intersection");
}
