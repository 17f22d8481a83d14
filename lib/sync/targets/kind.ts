// All that the engine needs of a kind of target. A kind reads and writes the far side, and decides nothing.

import type { z } from "zod";
import type { Person } from "@/lib/model/person";
import type { Connection, Connector } from "@/lib/sync/connector";

/** Someone as a target is told of them. They are looked for by their own logins, and never by an other address. */
export type Someone = Pick<Person, "email" | "username" | "firstName" | "lastName" | "displayName"> & { uuid: string };

/** `name` is what it is to be called there. The last two are null unless it is a POSIX group. */
export type SomeGroup = { uuid: string; name: string; posixName: string | null; gidNumber: number | null };

/** `id` never changes, and is all that the engine keeps. `mark` is the uuid that its maker left on it, if any. */
export type Found = { id: string; mark?: string };

/** The far side will not do this one thing, or failed at it. Others may still work. The message has its own words. */
export class Rejected extends Error {
  readonly isRejection = true;
}

/** It asks to be left alone for so long. */
export class Throttled extends Error {
  constructor(
    message: string,
    readonly waitMs: number,
  ) {
    super(message);
  }
}

/** An account that is in use, and what it should be like. `person` is missing for one that is not Muster's to edit. */
export type Expected = { id: string; person?: Someone; isActive: boolean };

/**
 * The engine calls one method at a time. Each throws `Rejected` or `Throttled`, or else refuses with `connection.failed`
 * where the trouble is not about this one thing, as when there is no answer. Whatever it throws, it may have acted, and
 * will be called again. A read is whole or it throws. No message holds the secret.
 */
export type FarSide = {
  /** The most members for one `changeMembers`, and the most people for which `findPeople` is as quick as for one. */
  membersAtOnce: number;
  peopleAtOnce: number;

  /** In their order. Undefined for someone who has no account, and `Rejected` where that cannot be told. There may be a great many. */
  findPeople(people: Someone[]): Promise<(Found | Rejected | undefined)[]>;
  /** The ids of those accounts that are gone, and of those that are Muster's and not as expected. There may be a great many. */
  checkPeople(accounts: Expected[]): Promise<{ gone: string[]; differing: string[] }>;
  /** Missing for a kind that makes no accounts. Neither is ever used on an account that Muster did not make. */
  accounts?: {
    /** Gives its id. Where the name is taken, it throws `Rejected`. */
    create(person: Someone): Promise<string>;
    /** Makes it active with these details, or without them deactivates it. To deactivate one that is gone succeeds. */
    update(id: string, person: Someone | undefined): Promise<void>;
  };

  /** The group there that has this one's name, as the far side compares names. */
  findGroup(group: SomeGroup): Promise<Found | undefined>;
  /** Makes it with no members, and gives its id. Where the name is taken, it throws `Rejected`. */
  createGroup(group: SomeGroup): Promise<string>;
  renameGroup(id: string, group: SomeGroup): Promise<void>;
  /**
   * Undefined if the group is gone. A member who is no account, such as a group, has an id of the kind's own making, which
   * `changeMembers` can remove.
   */
  membersOf(groupId: string): Promise<string[] | undefined>;
  /**
   * With a number of requests that does not grow with the group. To add someone who is there, or to remove someone who
   * is not, succeeds. It is never called with nobody, and must never touch a member whom it was not given.
   */
  changeMembers(groupId: string, action: "add" | "remove", ids: string[]): Promise<void>;
};

/** A kind that holds groups of its own, which can be read and compared. */
export type MirrorKind<Shape extends z.ZodRawShape = z.ZodRawShape> = Connector<Shape> & {
  /** The settings that say where its ids are good. When one changes, all that was known of the far side is forgotten. */
  place: string[];
  /** Whether its groups go by their POSIX names and numbers. */
  isPosix?(settings: Record<string, unknown>): boolean;
  /** It does no I/O until a method is called, and lets go of whatever it holds when `use` ends. */
  open<T>(connection: Connection<Shape>, use: (far: FarSide) => Promise<T>): Promise<T>;
  /** Shows, by reading only, that the settings and the secret work. */
  test(connection: Connection<Shape>): Promise<void>;
};
