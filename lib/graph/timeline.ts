// One person's effective memberships through time: when each began and ended, in which way, and what caused it.
import { listsBy } from "@/lib/base/maps";
import type { Role } from "@/lib/model/membership";
import { graphOf } from "./load-graph";
import { type Absence, covers, type Span, type TimedEdge } from "./load-spans";

/** What happened at an instant. Where a date merely came, `changeId` is null. */
export type Cause = { at: string; changeId: number | null } & (
  | { what: "added" | "started" | "removed" | "ended" | "changed"; edge: TimedEdge }
  | { what: Absence["how"] | "reactivated"; edge?: undefined }
);

/** An unbroken time in a group, in one way: directly in one role, through one group in it, or by its rule. */
export type Tenure = Span & {
  groupId: number;
  personId: number;
  /** Null unless it is direct. */
  role: Role | null;
  via: number[];
  /** The last of the memberships and rules that it rested on to be put in place. */
  given: TimedEdge;
  /** Every version of that, the earliest first. */
  versions: TimedEdge[];
  /** The removal from an excluded group that let them in, if that is what did. */
  freed?: Cause;
  lost: Cause | null;
};

/** The person became a member in some way, or stopped being one in any. */
export type Move = { groupId: number; personId: number; gained: boolean; cause: Cause };

export type Timeline = { tenures: Tenure[]; moves: Move[] };

/** The edges that hold at an instant, and by each group that the person is then in, those that bring them into it. */
type State = { holding: TimedEdge[]; into: Map<number, TimedEdge[]> };

/** `edges` are all that have ever been on a way up from the person. Dates still to come are followed too. */
export function timelineOf(
  personId: number,
  edges: TimedEdge[],
  absences: Absence[],
  isWanted: (groupId: number) => boolean,
): Timeline {
  const timeline: Timeline = { tenures: [], moves: [] };
  const instants = new Set([...edges, ...absences].flatMap(({ since, until }) => (until ? [since, until] : [since])));
  let before: State = { holding: [], into: new Map() };
  let open = new Map<string, Tenure>();
  for (const at of [...instants].sort()) {
    const after = stateAt(at, personId, edges, absences);
    const causeOf = causesAt(at, before, after, edges, absences);
    const next = new Map<string, Tenure>();
    for (const [groupId, into] of after.into) {
      if (!isWanted(groupId)) continue;
      if (!before.into.has(groupId))
        timeline.moves.push({ groupId, personId, gained: true, cause: causeOf(groupId, true, into) });
      for (const [way, own] of listsBy(into, wayOf)) {
        const tenure = open.get(way) ?? begun(personId, own, after, causeOf(groupId, true, own), edges);
        if (!open.has(way)) timeline.tenures.push(tenure);

        next.set(way, tenure);
      }
    }
    for (const [way, tenure] of open) {
      if (next.has(way)) continue;
      const own = before.into.get(tenure.groupId)?.filter((edge) => wayOf(edge) === way) ?? [];
      Object.assign(tenure, { until: at, lost: causeOf(tenure.groupId, false, own) });
    }
    for (const [groupId, into] of before.into)
      if (isWanted(groupId) && !after.into.has(groupId))
        timeline.moves.push({ groupId, personId, gained: false, cause: causeOf(groupId, false, into) });
    [before, open] = [after, next];
  }
  return timeline;
}

/** The two factors of "both" are one way, since losing either ends it. */
const wayOf = ({ parentId, childId, operator, role, leftId, rightId }: TimedEdge): string =>
  operator === "intersection" ? `${parentId} ${leftId} ${rightId}` : `${parentId} ${childId} ${operator ?? role}`;

function stateAt(at: string, personId: number, edges: TimedEdge[], absences: Absence[]): State {
  const holding = edges.filter((edge) => covers(edge, at));
  const held = absences.some((span) => covers(span, at)) ? new Set<number>() : graphOf(holding).groupsOf(personId);
  const bringing = holding.filter(
    ({ parentId, childId }) => held.has(parentId) && (childId === personId || held.has(childId)),
  );
  return { holding, into: listsBy(bringing, ({ parentId }) => parentId) };
}

/** These edges, and all beneath them in the map. */
function downFrom(top: TimedEdge[], into: Map<number, TimedEdge[]>): Set<TimedEdge> {
  const found = new Set(top);
  for (const { childId } of found) for (const edge of into.get(childId) ?? []) found.add(edge);
  return found;
}

function begun(personId: number, own: TimedEdge[], { into }: State, cause: Cause, edges: TimedEdge[]): Tenure {
  const { at: since, edge, changeId } = cause;
  const resting = downFrom(own, into);
  const given = edge && resting.has(edge) ? edge : [...resting].reduce((a, b) => (b.addedAt > a.addedAt ? b : a));
  const { parentId: groupId, childId, role } = own[0] ?? given;
  const isDirect = childId === personId;
  const via = isDirect ? [] : own.map((each) => each.childId).sort((a, b) => a - b);
  const versions = edges.filter((each) => identityOf(each) === identityOf(given)).sort((a, b) => a.addedBy - b.addedBy);
  const freed = changeId && edge && !resting.has(edge) ? cause : undefined;
  return {
    groupId,
    personId,
    role: isDirect ? role : null,
    via,
    given,
    versions,
    freed,
    since,
    until: null,
    lost: null,
  };
}

/** As it stood at the instant, or else when the tenure ended. */
export function reasonAt({ given, versions, until }: Tenure, at: string): string | null {
  return (versions.findLast(({ addedAt }) => addedAt <= at && (!until || addedAt < until)) ?? given).reason;
}

const identityOf = ({ parentId, childId, operator, leftId, rightId }: TimedEdge): string =>
  [parentId, childId, operator, leftId, rightId].join();

/** For a group that was gained or lost at this instant by way of the edges `own`. */
type CauseOf = (groupId: number, gained: boolean, own: TimedEdge[]) => Cause;

function causesAt(at: string, before: State, after: State, edges: TimedEdge[], absences: Absence[]): CauseOf {
  const missingFrom = (state: State, other: State): TimedEdge[] => {
    const kept = new Set(state.holding.map(identityOf));
    return other.holding.filter((edge) => !kept.has(identityOf(edge)));
  };
  const [came, went] = [missingFrom(before, after), missingFrom(after, before)];
  const coming = (edge: TimedEdge): Cause =>
    edge.addedAt === at
      ? { at, what: "added", changeId: edge.addedBy, edge }
      : { at, what: "started", changeId: null, edge };
  const going = (edge: TimedEdge): Cause => {
    if (edge.removedAt !== at) return { at, what: "ended", changeId: null, edge };
    const isEdited = edges.some((next) => next.addedBy === edge.removedBy && identityOf(next) === identityOf(edge));
    return { at, what: isEdited ? "changed" : "removed", changeId: edge.removedBy, edge };
  };
  return (groupId, gained, own) => {
    const absence = absences.find((each) => (gained ? each.until : each.since) === at);
    if (absence)
      return gained
        ? { at, what: "reactivated", changeId: absence.removedBy }
        : { at, what: absence.how, changeId: absence.addedBy };
    const [along, against] = gained ? [coming, going] : [going, coming];
    const resting = downFrom(own, (gained ? after : before).into);
    const nearest = [...resting].find((edge) => (gained ? came : went).includes(edge));
    if (nearest) return along(nearest);
    // What it rests on is as it was, so an exclusion has begun or ended, or else only the role has changed.
    const into = listsBy(edges, ({ parentId }) => parentId);
    const beneath = downFrom(own[0]?.childIsGroup ? (into.get(groupId) ?? []) : [], into);
    const [opposite, alike] = (gained ? [went, came] : [came, went]).map((some) =>
      some.find((edge) => beneath.has(edge)),
    );
    return opposite ? against(opposite) : along(alike ?? (own[0] as TimedEdge));
  };
}
