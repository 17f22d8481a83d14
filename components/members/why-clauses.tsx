import { Check, X } from "lucide-react";
import type { ReactNode } from "react";
import { Name } from "@/components/ui/named";
import type { Clause, RuleVerdict } from "@/lib/read/rules/clauses";

/** Which parts of a group's rule on attributes hold for the person. */
export function Verdict({ group, clause }: RuleVerdict): ReactNode {
  return (
    <section
      aria-label={`The rule of ${group.name}`}
      className="grid gap-1.5 rounded-lg border px-3 py-2.5 wrap-anywhere"
    >
      <p>
        <Name of={group} /> follows a rule{clause ? ":" : " on attributes that only administrators see."}
      </p>
      {clause && <Clauses clauses={[clause]} />}
    </section>
  );
}

function Clauses({ clauses }: { clauses: Clause[] }): ReactNode {
  return (
    <ul className="grid gap-1">
      {clauses.map(({ words, holds, parts }, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
        <li key={index} className="flex gap-1.5">
          {holds ? (
            <Check className="mt-0.5 size-4 shrink-0 text-good" />
          ) : (
            <X className="mt-0.5 size-4 shrink-0 text-bad" />
          )}
          <div className="grid min-w-0 gap-1">
            <p>
              <span className="sr-only">{holds ? "Holds: " : "Fails: "}</span>
              {words}
            </p>
            {parts.length > 0 && <Clauses clauses={parts} />}
          </div>
        </li>
      ))}
    </ul>
  );
}
