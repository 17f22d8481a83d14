import { type RefObject, useEffect, useRef } from "react";

type UndoKey = {
  /** What Ctrl-Z calls, until anything is typed, after which the keys are the text's again. */
  undo?: () => void;
  /** The latest change that is still on its way. Ctrl-Z is meant for that one, and waits to hear that it was made. */
  pending?: Promise<boolean>;
};

export function useUndoKey(): RefObject<UndoKey> {
  const key = useRef<UndoKey>({});
  useEffect(() => {
    const onKey = async (event: KeyboardEvent): Promise<void> => {
      const { undo, pending } = key.current;
      const isUndo = event.key === "z" && (event.metaKey || event.ctrlKey) && !event.shiftKey;
      if (!isUndo || !(undo || pending) || document.querySelector("[role=dialog]")) return;
      event.preventDefault();
      if (!pending) return undo?.();
      if (await pending) key.current.undo?.();
    };
    const onTyping = (): void => {
      key.current = {};
    };
    window.addEventListener("keydown", onKey);
    window.addEventListener("beforeinput", onTyping);
    return () => {
      window.removeEventListener("keydown", onKey);
      window.removeEventListener("beforeinput", onTyping);
    };
  }, []);
  return key;
}
