import type { ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import { listsBy } from "@/lib/base/maps";
import { counted, showNumber } from "@/lib/base/words";
import type { Problem } from "@/lib/model/problems";

/** More than this would push the plan and its buttons out of sight. */
const UNFOLDED = 3;
const MOST = 200;

export function Messages({ tone, problems }: { tone: "bad" | "warn"; problems: Problem[] }): ReactNode {
  const lines = Array.from(
    listsBy(problems, ({ message }) => message),
    ([message, same]) => (
      <p key={message}>
        {message} {same.length > 1 && `(${counted(same.length, "time")})`}
      </p>
    ),
  );
  if (lines.length === 0) return null;
  return (
    <Notice tone={tone}>
      {lines.slice(0, UNFOLDED)}
      {lines.length > UNFOLDED && (
        <details>
          <summary className="py-0.5 font-medium">{showNumber(lines.length - UNFOLDED)} more</summary>
          <div className="grid gap-1.5 pt-1.5">
            {lines.slice(UNFOLDED, MOST)}
            {lines.length > MOST && <p>…and {showNumber(lines.length - MOST)} more</p>}
          </div>
        </details>
      )}
    </Notice>
  );
}
