// The catalogue of problems as a table, for the API's reference.
import { type Code, WORDING } from "./problems";

export type ProblemEntry = { code: Code; facts: string[]; meaning: string };

/** For those whose message is made up where they arise, or turns on a fact's value. */
const MEANINGS: Partial<Record<Code, string>> = {
  "input.invalid": "A parameter or a field is unknown, missing or makes no sense. The message names it.",
  "connection.failed": "The other system could not be reached, or refused. The message has its own words.",
  "filter.invalid": "The filter cannot be read, or names something that cannot be compared in that way.",
  "file.unreadable": "The file cannot be read at all. The message says where, and what to do.",
  "file.tooLarge": "The file or the request is past a limit, which the message names.",
  "file.notice": "Something worth knowing about how the file was read.",
  "file.needsColumns": "It is not clear what the {columns} hold. Answer with column=HEADER=MEANING.",
  "import.ended": "The end date has passed for {count} members, of whom {people} are the first.",
  "import.deactivated": "{count} of the members are deactivated, of whom {people} are the first.",
  "import.noAddress":
    "{count} new people have no address and get their id as a username, of whom {people} are the first.",
  "rows.alike": "{count} more {rows} have a warning with this {code}. {example} is one of them.",
  "row.invalid": "The row cannot be read, for the reason given.",
  "row.skipped": "The row rightly makes no membership, for the reason given.",
  "sshKey.invalid": "That is not an SSH public key that Muster takes, for the reason given.",
  "forbidden.group": "You lack the right {right} on “{group}”.",
  "request.impossible": "The request about “{group}” cannot be granted, for the reason that {obstacle} names.",
  "group.cycle": "That would make a loop, of the groups in {loop}.",
  "request.tooManyProblems": "More than {limit} rows have a problem. {example} is one of them.",
  "value.tooLong": "The {label} is longer than {limit} characters.",
  "replace.needsForce":
    "This removes {removed} of the {members} members of “{group}”. Confirm it (force) if that is intended.",
  "held.group": "“{group}” would lose {removed} of its {members} members.",
  "held.strangers": "“{group}” would lose {removed} members at the target whom Muster never put in it.",
  "held.moreGroups": "{count} more groups would lose as large a share.",
  "held.questions": "{count} rows ask a question.",
  "held.memberships": "{removed} of the source’s {memberships} memberships would go.",
  "held.people": "{deactivated} of the {listed} people whom the source has would be deactivated.",
  "use.ruleEnded":
    "The rule of “{outer}” uses “{group}”, and ends. {isEmptied} says whether that leaves it with nobody.",
};

/** Each message with `{name}` in the place of each fact. */
export function problemTable(): ProblemEntry[] {
  return (Object.keys(WORDING) as Code[]).map((code) => {
    const facts = new Set<string>();
    const placeholders = new Proxy(
      {},
      {
        get(_, name: string) {
          facts.add(name);
          const text = `{${name}}`;
          return /^(people|sheets|composites|groups|files|loop|columns|words|sources|targets)$/.test(name)
            ? [text]
            : text;
        },
      },
    );
    const message = WORDING[code](placeholders as never);
    return { code, facts: [...facts], meaning: MEANINGS[code] ?? message };
  });
}
