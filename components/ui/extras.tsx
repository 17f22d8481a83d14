"use client";

import clsx from "clsx";
import { SlidersHorizontal } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

/** Controls of a toolbar that a phone folds away, so that the list itself is in view. */
export function Extras({
  inUse,
  label,
  children,
}: {
  inUse: boolean;
  /** For a button that stands alone, where its icon would not explain it. */
  label?: string;
  children: ReactNode;
}): ReactNode {
  const [unfolded, setUnfolded] = useState(inUse);
  return (
    <>
      <Button
        iconOnly={!label}
        aria-label={label ? undefined : "More options"}
        aria-expanded={unfolded}
        className="sm:hidden"
        onClick={() => setUnfolded(!unfolded)}
      >
        <SlidersHorizontal /> {label}
      </Button>
      <div className={clsx("w-full flex-wrap items-center gap-2 sm:contents", unfolded ? "flex" : "hidden")}>
        {children}
      </div>
    </>
  );
}
