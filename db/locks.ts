/** Keys of PostgreSQL's advisory locks, in one place so that no two uses share one. */
export const LOCKS = {
  /** Held for as long as a process runs the embedded server. */
  instance: 77_000_001,
  migration: 77_000_002,
  /** Held by a change that checks a rule spanning many groups or people, such as "no cycles". */
  structure: 77_000_003,
  firstSysadmin: 77_000_004,
  /** Held by a change for the moment in which it takes its number and its instant, and commits. */
  commit: 77_000_005,
  /** Held while a request is counted against its limits, and stored. */
  asking: 77_000_006,
  /** Shared by changes from when they ask whether the site has a POSIX group, and held alone by one that opts a group in. */
  optingIn: 77_000_007,
  /** Held by a change from when it looks for those who need a POSIX number, until it commits. */
  numbering: 77_000_008,
  /** Shared by changes that edit people, from when they read the rules, and held alone by one that sets a rule. */
  rules: 77_000_009,
} as const;

/** The first key of the two-key form. The second is a hash of an external id, or a source's id. */
export const LOCK_SPACES = { externalId: 1, source: 2 } as const;
