// A target's connection to its directory: made when first needed, with the searches and writes that all its work uses.

import type { Client } from "ldapts";
import { batches } from "@/db/sql";
import { quoted } from "@/lib/base/words";
import { asSentence, failWith, farWords } from "@/lib/sync/outbound/failure";
import { type Directory, plainLdapError, withDirectory } from "@/lib/sync/outbound/ldap";
import { type Entry, readEntry, rootOf, searchPages } from "@/lib/sync/outbound/ldap-search";
import { valuesOf } from "@/lib/sync/sources/kinds/ldap-entries";
import { Rejected } from "@/lib/sync/targets/kind";

export const TERMS_IN_FILTER = 100;
/** An error in the server, a demand for encryption (two kinds), busy, and unavailable. None is about one entry. */
const OUT_OF_SERVICE = [1, 8, 13, 51, 52];

const NAMES = {
  groupOfNames: { objectClass: "groupOfNames", members: "member", id: "entryUUID", login: "uid" },
  posixGroup: { objectClass: "posixGroup", members: "memberUid", id: "entryUUID", login: "uid" },
  ad: { objectClass: "group", members: "member", id: "objectGUID", login: "sAMAccountName" },
};

type Settings = {
  base: string;
  peopleBase: string;
  groupType: keyof typeof NAMES;
  findBy: "either" | "username" | "email";
};

/** A write that the server answered with this result. */
export class Refused extends Rejected {
  constructor(
    message: string,
    readonly result: number,
  ) {
    super(message);
  }
}

/** The first three parts of a GUID are stored with their bytes reversed. */
const guidBytes = (guid: string): Buffer =>
  Buffer.concat(
    guid.split("-").map((hex, at) => (at < 3 ? Buffer.from(hex, "hex").reverse() : Buffer.from(hex, "hex"))),
  );

export class Session {
  readonly names: (typeof NAMES)[keyof typeof NAMES];
  /** The ids of members that have been read, by the way in which groups list them. */
  readonly memberIds = new Map<string, string>();
  private readonly roots = new Map<string, string>();

  constructor(
    readonly directory: Directory,
    readonly settings: Settings,
  ) {
    this.names = NAMES[settings.groupType];
  }

  idOf(entry: Entry): string | undefined {
    return valuesOf(entry, this.names.id)[0]?.toLowerCase();
  }

  withoutId({ dn }: Entry): Rejected {
    return new Rejected(`${quoted(dn)} shows no ${this.names.id}, by which Muster would follow it.`);
  }

  /** The entries beneath the base that have any of the values, each with its id and that attribute besides `more`. */
  async having(base: string, attribute: string, values: string[], more: string[] = []): Promise<Entry[]> {
    const { EqualityFilter, OrFilter } = await import("ldapts");
    const attributes = [...new Set([this.names.id, attribute, ...more])];
    const term = (value: string) =>
      new EqualityFilter({ attribute, value: attribute === "objectGUID" ? guidBytes(value) : value });
    const found = new Map<string, Entry>();
    for (const some of batches([...new Set(values)], TERMS_IN_FILTER)) {
      const filter = new OrFilter({ filters: some.map(term) });
      for await (const { entries } of searchPages(this.directory, { base, filter, attributes }))
        for (const entry of entries) found.set(entry.dn, entry);
    }
    return [...found.values()];
  }

  /** As much of the base's tree as this account may search. */
  async around(base: string): Promise<string> {
    let root = this.roots.get(base);
    if (!root) {
      root = await rootOf(this.directory, base);
      if (!(await readEntry(this.directory, root, ["1.1"]))) root = base;
      this.roots.set(base, root);
    }
    return root;
  }

  /** Those that still exist, whether beneath the base or moved out of it. */
  async byIds(base: string, ids: string[], attributes: string[] = []): Promise<Map<string, Entry>> {
    const found = new Map<string, Entry>();
    const search = async (beneath: string, some: string[]): Promise<void> => {
      for (const entry of await this.having(beneath, this.names.id, some, attributes))
        found.set(this.idOf(entry) ?? "", entry);
    };
    await search(base, ids);
    const rest = ids.filter((id) => !found.has(id));
    if (rest.length > 0) await search(await this.around(base), rest);
    return found;
  }

  /** `what` is said of a failure, as in "The group could not be made". */
  async write(what: string, operation: (client: Client) => Promise<void>): Promise<void> {
    const { ResultCodeError } = await import("ldapts");
    const { client, during, secrets } = this.directory;
    try {
      await during(operation(client));
    } catch (error) {
      if (!(error instanceof ResultCodeError) || OUT_OF_SERVICE.includes(error.code))
        failWith(what, plainLdapError(error), this.directory);
      const words = farWords((plainLdapError(error) as Error).message, secrets);
      throw new Refused(asSentence(`${what}: ${words}`), error.code);
    }
  }
}

type InSession = <Args extends unknown[], Result>(
  work: (session: Session, ...args: Args) => Promise<Result>,
) => (...args: Args) => Promise<Result>;

/**
 * A connection that has failed is given up, and the next call makes another. One that could not be made is not tried
 * again, since each bind with a wrong password counts towards locking the account.
 */
export async function withSessions<T>(
  connection: Parameters<typeof withDirectory>[0] & { settings: Settings },
  use: (inSession: InSession) => Promise<T>,
): Promise<T> {
  let opened: Promise<Session> | undefined;
  let close = async (): Promise<void> => {};
  const open = (): Promise<Session> =>
    new Promise((resolve, reject) => {
      const closed: Promise<void> = withDirectory(
        connection,
        (directory) =>
          new Promise<void>((release) => {
            close = () => {
              opened = undefined;
              release();
              return closed;
            };
            resolve(new Session(directory, connection.settings));
          }),
      ).catch(reject);
    });

  const inSession: InSession =
    (work) =>
    async (...args) => {
      opened ??= open();
      const session = await opened;
      try {
        return await work(session, ...args);
      } catch (error) {
        if (error instanceof Rejected) throw error;
        await close();
        const { host } = new URL(connection.settings.url);
        return failWith(`The directory at ${host} failed`, plainLdapError(error), session.directory);
      }
    };
  return use(inSession).finally(() => close());
}
