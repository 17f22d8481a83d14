import { entry } from "@/lib/base/maps";
import { type Grant, grantKey, type Target } from "@/lib/model/grant";
import { listFor } from "./cache";
import type { Journal } from "./journal";
import type { Stored } from "./stored";

/** Grants: the stored ones with the draft's edits laid over them. */
export class Grants {
  readonly edited = new Map<string, { grant: Grant; before: boolean; held: boolean }>();
  /** By target and by holder. Only ever added to: a stale entry is filtered out when it is read. */
  private readonly index = new Map<string, Grant[]>();

  constructor(
    private readonly stored: Stored,
    private readonly journal: Journal,
  ) {}

  on(on: Target, targetId: number): Grant[] {
    return this.current(listFor(this.stored.grantsOn[on], targetId), `${on} ${targetId}`);
  }

  heldBy(holderId: number): Grant[] {
    return this.current(listFor(this.stored.grantsHeldBy, holderId), `holder ${holderId}`);
  }

  prefetch(grant: Grant): void {
    if (grant.targetId > 0) this.stored.grantsOn[grant.on].prefetch(grant.targetId);
  }

  set(grant: Grant, held: boolean): void {
    const stored = listFor(this.stored.grantsOn[grant.on], grant.targetId);
    const before = stored.some(
      ({ holderId, privilege }) => holderId === grant.holderId && privilege === grant.privilege,
    );
    this.journal.set(this.edited, grantKey(grant), { grant, before, held });
    for (const key of [`${grant.on} ${grant.targetId}`, `holder ${grant.holderId}`])
      entry(this.index, key, () => []).push(grant);
  }

  setAll(grants: Grant[], held: boolean): void {
    for (const grant of grants) this.prefetch(grant);
    for (const grant of grants) this.set(grant, held);
  }

  private current(stored: Grant[], indexKey: string): Grant[] {
    if (this.edited.size === 0) return stored;
    const kept = stored.filter((grant) => !this.edited.has(grantKey(grant)));
    const given = new Set((this.index.get(indexKey) ?? []).map((grant) => this.edited.get(grantKey(grant))));
    return [...kept, ...[...given].flatMap((edit) => (edit?.held ? [edit.grant] : []))];
  }
}
