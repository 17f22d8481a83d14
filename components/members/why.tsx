"use client";

import { CornerDownRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { dormancyWords } from "@/components/groups/dormancy";
import { useConsole } from "@/components/shell/console-context";
import { Picker } from "@/components/shell/picker";
import { useAnswer } from "@/components/shell/use-answer";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Name } from "@/components/ui/named";
import { Notice } from "@/components/ui/notice";
import { ProgressBar } from "@/components/ui/progress";
import { dayOf, showBound, showDay, showMoment } from "@/lib/base/dates";
import { counted, listed, quoted, showNumber } from "@/lib/base/words";
import type { Obstacle, Step } from "@/lib/graph/explain";
import type { Given, WhyGroup } from "@/lib/read/members/why";
import type { Named } from "@/lib/read/search/named";
import { Verdict } from "./why-clauses";

type Question = { groupId: number; personId: number; at?: string };

export function WhyDialog({ onClose, ...question }: Question & { onClose: () => void }): ReactNode {
  return (
    <Dialog title="Why?" wide onClose={onClose}>
      <Answer {...question} />
    </Dialog>
  );
}

/** Asks about anyone, member or not. */
export function CheckSomeone({ groupId, at }: Omit<Question, "personId">): ReactNode {
  const [open, setOpen] = useState(false);
  const [personId, setPersonId] = useState<number>();
  const close = (): void => {
    setOpen(false);
    setPersonId(undefined);
  };
  return (
    <>
      <Button onClick={() => setOpen(true)}>Check someone</Button>
      {open && (
        <Dialog
          title="Check someone"
          description="See why they are a member, or why they are not."
          wide
          casual
          onClose={close}
        >
          <Picker
            name="person"
            label="Person"
            scope={{ people: "add" }}
            onChange={(picked) => setPersonId(picked?.id)}
          />
          {personId && <Answer key={personId} {...{ groupId, personId, at }} />}
        </Dialog>
      )}
    </>
  );
}

function Answer(question: Question): ReactNode {
  const { actions, viewer } = useConsole();
  const { value: why, fault } = useAnswer(actions.explain, question);
  if (fault) return <Notice tone="bad">{fault}</Notice>;
  if (!why) return <ProgressBar label="Looking…" />;
  const { person, group, paths, pathCount, obstacles, verdicts } = why;
  return (
    <>
      <Notice tone={why.member ? "good" : "info"}>
        <p>
          {question.at && `As of ${showMoment(question.at, viewer.timeZone)}, `}
          <Name of={person} /> is {!why.member && "not "}a member of <Name of={group} />
          {pathCount > 1 && `, in ${counted(pathCount, "way")}`}.
        </p>
      </Notice>
      {/* biome-ignore-start lint/suspicious/noArrayIndexKey: the lists are replaced whole, never reordered. */}
      {paths.map((path, index) => (
        <div key={index} className="rounded-lg border px-3 py-2.5 wrap-anywhere">
          <Path steps={path} label={`Path ${index + 1}`} />
        </div>
      ))}
      {pathCount > paths.length && (
        <p className="text-muted">
          These are {paths.length} of the {showNumber(pathCount)} paths.
        </p>
      )}
      {!why.member && (obstacles.length > 0 || verdicts[0]?.group.id !== group.id) && (
        <ul className="grid list-disc gap-1.5 pl-5 wrap-anywhere">
          {obstacles.map((obstacle, index) => (
            <li key={index}>
              <ObstacleWords obstacle={obstacle} timeZone={viewer.timeZone} />
            </li>
          ))}
          {obstacles.length === 0 && <li>They are not in it directly, nor in any group that it takes members from.</li>}
        </ul>
      )}
      {verdicts.map((verdict) => (
        <Verdict key={verdict.group.id} {...verdict} />
      ))}
      {/* biome-ignore-end lint/suspicious/noArrayIndexKey: as above. */}
    </>
  );
}

function Path({ steps, label }: { steps: Step<WhyGroup>[]; label: string }): ReactNode {
  return (
    <ol aria-label={label} className="grid gap-1.5">
      {steps.map((step, depth) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: the list is replaced whole, never reordered.
        <li key={depth} className="flex gap-1.5" style={{ paddingLeft: `${Math.min(Math.max(depth - 1, 0), 8)}rem` }}>
          {depth > 0 && <CornerDownRight className="mt-0.5 size-4 shrink-0 text-muted" />}
          <div className="min-w-0">
            <StepWords step={step} isFirst={depth === 0} />
            {step.group.given && <GivenWords given={step.group.given} isRule={!!step.rule} />}
            {step.rule?.also && (
              <div className="mt-1.5 border-l-2 pl-2.5">
                <Path steps={step.rule.also} label={`The other condition of ${step.group.name}`} />
              </div>
            )}
          </div>
        </li>
      ))}
    </ol>
  );
}

function GivenWords({
  given: { by, since, endsAt, reason, keptBy },
  isRule,
}: {
  given: Given;
  isRule: boolean;
}): ReactNode {
  const { timeZone } = useConsole().viewer;
  const words = [
    `${isRule ? "Rule set" : "Added"} by ${by.name}`,
    `since ${showDay(dayOf(since, "start", timeZone))}`,
    endsAt && `until ${showBound(endsAt, "end", timeZone)}`,
    reason && quoted(reason),
    keptBy.length > 0 && `kept by the source ${listed(keptBy)}`,
  ];
  return <p className="figures text-xs text-muted">{words.filter(Boolean).join(" · ")}</p>;
}

function StepWords({ step: { group, rule }, isFirst }: { step: Step<Named>; isFirst: boolean }): ReactNode {
  if (isFirst)
    return (
      <>
        Directly in <Name of={group} />
      </>
    );
  if (!rule)
    return (
      <>
        which is part of <Name of={group} />
      </>
    );
  if (rule.operator === "union")
    return (
      <>
        which counts towards <Name of={group} />
      </>
    );
  return (
    <>
      and {rule.operator === "intersection" ? "also" : "not"} in <Name of={rule.other} />, so in <Name of={group} />
      {rule.operator === "intersection" && ", which needs both"}
    </>
  );
}

function ObstacleWords({ obstacle, timeZone }: { obstacle: Obstacle<Named>; timeZone: string }): ReactNode {
  if (obstacle.type === "inactive") return "Their account is deactivated, so no membership of theirs counts.";
  const group = <Name of={obstacle.group} />;
  if ("factor" in obstacle)
    return obstacle.type === "excluded" ? (
      <>
        They are excluded from {group} by being in <Name of={obstacle.factor} />.
      </>
    ) : (
      <>
        They are not in <Name of={obstacle.factor} />, which {group} requires.
      </>
    );
  if (!("member" in obstacle))
    return (
      <>
        {group} {dormancyWords(obstacle.type === "groupEnded" ? "end" : "start", obstacle.at, timeZone)}
      </>
    );
  if (obstacle.type === "removed")
    return (
      <>
        They were removed from {group} on {showMoment(obstacle.at, timeZone)}.
      </>
    );
  const whose = obstacle.member ? (
    <>
      The membership of <Name of={obstacle.member} /> in
    </>
  ) : (
    "Their membership of"
  );
  return (
    <>
      {whose} {group}{" "}
      {obstacle.type === "ended"
        ? `ended on ${showBound(obstacle.at, "end", timeZone)}`
        : `starts on ${showBound(obstacle.at, "start", timeZone)}`}
      .
    </>
  );
}
