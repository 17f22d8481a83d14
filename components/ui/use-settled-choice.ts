import { type ComponentProps, useRef, useState } from "react";

/**
 * Props for a select. A closed one changes at every arrow key, so a choice made that way is only shown until Enter or
 * Tab settles it. Escape, or leaving in any other way, takes it back.
 */
export function useSettledChoice(onChoose?: (value: string) => void): ComponentProps<"select"> {
  const [passing, setPassing] = useState<{ from: string; value: string }>();
  const beforeKey = useRef<string>(undefined);
  if (!onChoose) return {};
  const settle = (value: string): void => {
    setPassing(undefined);
    if (value !== passing?.from) onChoose(value);
  };
  return {
    ...(passing && { value: passing.value }),
    onKeyDown(event) {
      // Enter, Space, F4 and Alt open the list, from which a choice is meant.
      const opens = event.key === "Enter" || event.key === " " || event.key === "F4" || event.altKey;
      beforeKey.current = opens ? undefined : event.currentTarget.value;
      if (!passing) return;
      // Once the focus has moved on, since the choice may disable the control that it is moving to.
      if (event.key === "Tab") setTimeout(settle, 0, passing.value);
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.preventDefault();
      settle(event.key === "Enter" ? passing.value : passing.from);
    },
    onKeyUp() {
      beforeKey.current = undefined;
    },
    onChange({ target: { value } }) {
      if (beforeKey.current === undefined) settle(value);
      else setPassing({ from: passing?.from ?? beforeKey.current, value });
    },
    onBlur() {
      beforeKey.current = undefined;
      setPassing(undefined);
    },
  };
}
