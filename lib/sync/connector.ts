// What sources and targets have in common: a kind of outside system, and the settings by which one is reached.

import type { z } from "zod";

/**
 * The form and the API both follow from `settings`. Each is a string, a boolean or an enum, whose `meta` has its `title`,
 * perhaps a `description` and `examples`, `multiline` for a long text, `labels` for an enum's values, and `prominent`
 * for an optional one that the form is not to fold away. None may hold a secret.
 *
 * The one that says where to connect is called `url`. A password in it is moved to the secret before it is stored, and a
 * user's name stays. The secret is asked for again when its scheme, host or port changes.
 */
export type Connector<Shape extends z.ZodRawShape = z.ZodRawShape> = {
  label: string;
  /** One sentence, for choosing among the kinds. */
  about: string;
  settings: Shape;
  /** Missing for a kind that takes none. `check` refuses one that is unfit or missing. With `prefix`, the form makes one up. */
  secret?: { label: string; hint?: string; check?: (secret: string | undefined) => unknown; prefix?: string };
};

/** `signal` ends the call, whether for taking too long or because Muster is stopping. */
export type Connection<Shape extends z.ZodRawShape = z.ZodRawShape> = {
  settings: z.infer<z.ZodObject<Shape>>;
  secret: string | undefined;
  signal: AbortSignal;
};
