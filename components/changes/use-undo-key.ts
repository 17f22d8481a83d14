import { type RefObject, useEffect, useRef } from "react";

/** Ctrl-Z calls whatever is put in this, until anything is typed, after which the keys are the text's again. */
export function useUndoKey(): RefObject<(() => void) | undefined> {
  const undo = useRef<() => void>(undefined);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isUndo = event.key === "z" && (event.metaKey || event.ctrlKey) && !event.shiftKey;
      if (!isUndo || !undo.current || document.querySelector("[role=dialog]")) return;
      event.preventDefault();
      undo.current();
    };
    const onTyping = (): void => {
      undo.current = undefined;
    };
    window.addEventListener("keydown", onKey);
    window.addEventListener("beforeinput", onTyping);
    return () => {
      window.removeEventListener("keydown", onKey);
      window.removeEventListener("beforeinput", onTyping);
    };
  }, []);
  return undo;
}
