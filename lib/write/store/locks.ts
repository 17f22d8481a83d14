import { type SQL, sql } from "drizzle-orm";
import type { Transaction } from "@/db/connection";
import { LOCK_SPACES, LOCKS } from "@/db/locks";
import { ints, onlyRow, texts } from "@/db/sql";
import { ROOT_ID } from "@/lib/model/folder";

/** The transaction must start again, this time waiting for the structure lock before it holds anything else. */
export class LostRace extends Error {}

/**
 * What makes racing changes behave as if run one after the other, without making unrelated ones wait.
 * A change locks every group that it reads, shares the people and folders that it only refers to, and takes one
 * site-wide lock for the rules that no row can guard. A preview takes no lock at all.
 */
export class Locks {
  private hasStructure = false;

  constructor(
    private readonly tx: Transaction,
    readonly enabled: boolean,
  ) {}

  async waitForStructure(): Promise<void> {
    await this.tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.structure})`);
    this.hasStructure = true;
  }

  /** Never waits: this transaction already holds rows that the lock's holder may be about to need. */
  async structure(): Promise<void> {
    if (!this.enabled || this.hasStructure) return;
    const { won } = await onlyRow<{ won: boolean }>(
      this.tx,
      sql`select pg_try_advisory_xact_lock(${LOCKS.structure}) as won`,
    );
    if (!won) throw new LostRace();
    this.hasStructure = true;
  }

  /** Waits for the changes that have read the rules. Any that come later lose their race, and wait for the structure lock. */
  async rules(): Promise<void> {
    await this.structure();
    if (this.enabled) await this.tx.execute(sql`select pg_advisory_xact_lock(${LOCKS.rules})`);
  }

  groups(ids: number[]): Promise<void> {
    return this.rows(sql`grp`, ids, sql`no key update`);
  }

  people(ids: number[], use: "refer" | "edit"): Promise<void> {
    return this.rows(sql`person`, ids, use === "edit" ? sql`update` : sql`key share`);
  }

  attributes(ids: number[], use: "refer" | "edit"): Promise<void> {
    return this.rows(sql`attribute`, ids, use === "edit" ? sql`update` : sql`key share`);
  }

  /** So that two changes do not each make a person for one new id, which no index can prevent. Locks are too few for a large file. */
  async externalIds(ids: string[]): Promise<void> {
    if (!this.enabled || ids.length > 100) return;
    await this.tx.execute(
      sql`select count(pg_advisory_xact_lock(${LOCK_SPACES.externalId}, hashtext(id))) from unnest(${texts(ids.toSorted())}) id`,
    );
  }

  folders(ids: number[], use: "refer" | "edit"): Promise<void> {
    // The root never moves, so nobody needs to share it.
    if (use === "refer")
      return this.rows(
        sql`folder`,
        ids.filter((id) => id !== ROOT_ID),
        sql`key share`,
      );
    return this.rows(sql`folder`, ids, sql`update`);
  }

  private async rows(table: SQL, ids: number[], strength: SQL): Promise<void> {
    if (!this.enabled || ids.length === 0) return;
    await this.tx.execute(
      sql`select count(*) from (select from ${table} where id = any(${ints(ids)}) order by id for ${strength}) locked`,
    );
  }
}
