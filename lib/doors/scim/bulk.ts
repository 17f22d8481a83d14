import { isObject } from "@/lib/base/json";
import { quoted } from "@/lib/base/words";
import { asScimError, errorBody, fail, invalid, messageUrn, ScimError } from "./errors";
import { type Call, MAX_BYTES, type Reply } from "./http";
import { addressOf, STANDARD } from "./profile";
import { type Entries, entry, messageIn, objectIn, textIn } from "./values";

export const MAX_BULK_OPERATIONS = 1000;

/** Deeper than any attribute lies in a PATCH request. */
const MAX_DEPTH = 8;

type Step = { method: string; path: string; bulkId?: string; version?: string; data: unknown };
type Result = { answer: Entries; createdId?: string };

function stepOf(sent: unknown): Step {
  const text = (key: string): string | undefined => textIn(entry(objectIn(sent), key)) || undefined;
  const method = text("method")?.toUpperCase() ?? "";
  const data = entry(objectIn(sent), "data");
  return {
    method,
    path: text("path") ?? "",
    bulkId: text("bulkId"),
    version: text("version"),
    data: method === "PATCH" && Array.isArray(data) ? { Operations: data } : data,
  };
}

/** A copy in which each reference is replaced. One is a whole value, or a part of a path. */
function withReferences(value: unknown, idOf: (bulkId: string) => string, key = "", depth = 0): unknown {
  if (typeof value === "string")
    return value.replace(/^path$/i.test(key) ? /bulkId:([^"/\]]+)/g : /^bulkId:(.+)$/g, (_, bulkId) => idOf(bulkId));
  if (depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((each) => withReferences(each, idOf, "", depth + 1));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, withReferences(each, idOf, name, depth + 1)]),
  );
}

/** Runs steps in order, except that one runs early when another refers to what it creates. */
class Batch {
  readonly results = new Map<Step, Result>();
  private readonly started = new Set<Step>();
  private readonly creators = new Map<string | undefined, Step>();

  constructor(
    steps: Step[],
    private errorsLeft: number,
    private readonly send: (step: Step, path: string[]) => Promise<Reply>,
  ) {
    for (const step of steps.toReversed()) if (step.method === "POST") this.creators.set(step.bulkId, step);
  }

  async run(step: Step): Promise<void> {
    if (this.started.has(step)) return;
    this.started.add(step);
    const needed = new Set<Step | undefined>();
    withReferences({ path: step.path, data: step.data }, (bulkId) => {
      needed.add(this.creators.get(bulkId));
      return bulkId;
    });
    for (const creator of needed) if (creator) await this.run(creator);
    if (this.errorsLeft > 0) this.results.set(step, await this.attempt(step));
  }

  private async attempt(step: Step): Promise<Result> {
    const { method, bulkId } = step;
    let location: string | undefined;
    try {
      const resolved = objectIn(withReferences({ path: step.path, data: step.data }, (other) => this.createdBy(other)));
      const path = String(resolved.path).split("/").filter(Boolean);
      if (method !== "POST") location = addressOf(STANDARD, path.join("/"));
      this.check(step);
      const reply = await this.send({ ...step, data: resolved.data }, path);
      const answer = {
        method,
        bulkId,
        location: reply.location ?? location,
        version: reply.etag,
        status: String(reply.status),
      };
      return { answer, createdId: reply.id };
    } catch (thrown) {
      this.errorsLeft--;
      const error = asScimError(thrown);
      return { answer: { method, bulkId, location, status: String(error.status), response: errorBody(error) } };
    }
  }

  private check(step: Step): void {
    if (!["POST", "PUT", "PATCH", "DELETE"].includes(step.method))
      invalid("invalidSyntax", "method must be POST, PUT, PATCH or DELETE.");
    if (step.method === "POST" && (!step.bulkId || this.creators.get(step.bulkId) !== step))
      invalid("invalidValue", "Each POST needs a bulkId of its own.");
  }

  private createdBy(bulkId: string): string {
    const creator = this.creators.get(bulkId);
    const id = creator && this.results.get(creator)?.createdId;
    if (id) return id;
    throw new ScimError(409, `The operation ${quoted(bulkId)} is missing, has failed, or itself waits for this one.`);
  }
}

/** `route` serves the routes of users and groups. Each operation is a change of its own. */
export async function bulk(call: Call, route: (call: Call) => Promise<Reply>): Promise<Reply> {
  const request = messageIn(await call.body(MAX_BYTES.other));
  const sent = entry(request, "Operations");
  if (!Array.isArray(sent)) invalid("invalidSyntax", "A bulk request needs a list of Operations.");
  if (sent.length > MAX_BULK_OPERATIONS) fail(413, `The request is past the maxOperations of ${MAX_BULK_OPERATIONS}.`);
  const failOnErrors = entry(request, "failOnErrors") ?? 0;
  if (typeof failOnErrors !== "number" || !Number.isInteger(failOnErrors) || failOnErrors < 0)
    invalid("invalidValue", "failOnErrors must be a whole number.");

  const steps = sent.map(stepOf);
  const batch = new Batch(steps, failOnErrors || Number.POSITIVE_INFINITY, ({ method, version, data }, path) =>
    route({
      actor: call.actor,
      method,
      path,
      ifMatch: version,
      parameters: () => undefined,
      body: async () => data,
      brief: true,
    }),
  );
  for (const step of steps) await batch.run(step);
  const Operations = steps.flatMap((step) => batch.results.get(step)?.answer ?? []);
  return { status: 200, body: { schemas: [messageUrn("BulkResponse")], Operations } };
}
