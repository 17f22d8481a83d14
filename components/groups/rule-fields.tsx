"use client";

import { type ReactNode, useState } from "react";
import { choose } from "@/components/changes/change-form";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { useAnswer } from "@/components/shell/use-answer";
import { SelectField } from "@/components/ui/field";
import type { Fault, Values } from "@/components/ui/form";
import type { Operator } from "@/lib/model/group";
import type { Rule } from "@/lib/model/intents/groups";
import type { GroupView } from "@/lib/read/groups/read";
import type { Named } from "@/lib/read/search/named";
import type { Suggestion } from "@/lib/read/search/suggest";
import { LiveCount } from "./live-count";

const OPERATOR_WORDS: Record<Operator, string> = {
  intersection: "In both A and B",
  union: "In A or B",
  complement: "In A but not B",
};

const choiceOf = (named?: Named): Suggestion | undefined => (named?.id ? { ...named, id: named.id } : undefined);

const placeholderOf = (named?: Named): string | undefined =>
  named?.type === "hidden" ? `Now ${named.name}` : undefined;

/** The three parts of a composite, with the number of people that it would have. */
export function RuleFields({ rule, except }: { rule?: GroupView["rule"]; except?: number }): ReactNode {
  const [operator, setOperator] = useState(rule?.operator ?? "intersection");
  const [left, setLeft] = useState(choiceOf(rule?.left));
  const [right, setRight] = useState(choiceOf(rule?.right));
  const count = useAnswer(
    useConsole().actions.countRule,
    left && right ? { operator, leftId: left.id, rightId: right.id } : null,
  );
  return (
    <>
      <SelectField
        name="operator"
        label="Everyone who is"
        choices={OPERATOR_WORDS}
        value={operator}
        onChange={({ target }) => setOperator(target.value as Operator)}
      />
      <Picker
        name="left"
        label="Group A"
        scope={{ groups: "read" }}
        initial={left}
        placeholder={placeholderOf(rule?.left)}
        except={except}
        onChange={setLeft}
      />
      <Picker
        name="right"
        label="Group B"
        scope={{ groups: "read" }}
        initial={right}
        placeholder={placeholderOf(rule?.right)}
        except={except}
        onChange={setRight}
      />
      <LiveCount count={count} until="Choose both groups" />
    </>
  );
}

export function ruleFrom({ text, has }: Values): Rule | Fault {
  const missing = ["left", "right"].find((name) => !has(name));
  return missing
    ? choose(missing, "a group")
    : {
        operator: text("operator") as Operator,
        left: { id: Number(text("left")) },
        right: { id: Number(text("right")) },
      };
}
