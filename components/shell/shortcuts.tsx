"use client";

import { type ReactNode, useEffect } from "react";
import { Dialog } from "@/components/ui/dialog";
import { Choice } from "@/components/ui/field";

const KEYS = {
  "Ctrl K": "Find a group, a person or an action",
  "/": "Search this list",
  A: "Add a member",
  "↓ ↑": "From the search to the rows, and from row to row",
  Space: "Tick a row. With Shift, all from the last one ticked",
  Enter: "From a tick to what can be done with it",
  Delete: "Remove the row’s member",
  "Ctrl Z": "Undo the last change",
  "Ctrl P": "Print the whole list",
  "?": "This help",
};

/** Speech and switch controls can type single keys unasked, so those can be turned off. */
const OFF = "single-keys-off";

/** A single key goes to the control with that `data-shortcut`. */
export function useShortcuts(showHelp: () => void): void {
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = (event.target as HTMLElement).closest(
        "input:not([type=checkbox]), textarea, select, [role=dialog], [role=menu]",
      );
      if (
        !["/", "a", "?"].includes(event.key) ||
        isTyping ||
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        localStorage.getItem(OFF)
      )
        return;
      const control = document.querySelector<HTMLElement>(`main [data-shortcut="${event.key}"]`);
      if (event.key === "?") showHelp();
      else if (control) (control.querySelector("input") ?? control).focus();
      else return;
      event.preventDefault();
    };
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, [showHelp]);
}

export function ShortcutHelp({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" casual onClose={onClose}>
      <dl className="grid grid-cols-[auto_1fr] items-baseline gap-x-4 gap-y-2">
        {Object.entries(KEYS).map(([keys, does]) => (
          <div key={keys} className="contents">
            <dt>
              <kbd className="rounded-sm border border-edge px-1.5 py-0.5 font-sans text-xs whitespace-nowrap">
                {keys}
              </kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
      <Choice
        label="Use the single keys /, A and ?"
        hint="Ctrl K also leads here."
        defaultChecked={!localStorage.getItem(OFF)}
        onChange={({ target }) => (target.checked ? localStorage.removeItem(OFF) : localStorage.setItem(OFF, "yes"))}
      />
    </Dialog>
  );
}
