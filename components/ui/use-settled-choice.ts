import { type ComponentProps, useRef, useState } from "react";

/**
 * Props for a select. A closed one changes at every arrow key, so a choice made that way is only shown, until Enter or
 * leaving it settles it, or Escape takes it back.
 */
export function useSettledChoice(onChoose?: (value: string) => void): ComponentProps<"select"> {
  const [passing, setPassing] = useState<{ from: string; value: string }>();
  const beforeKey = useRef<string>(undefined);
  if (!onChoose) return {};
  const settle = (value = passing?.value): void => {
    setPassing(undefined);
    if (value !== undefined && value !== passing?.from) onChoose(value);
  };
  return {
    ...(passing && { value: passing.value }),
    onKeyDown(event) {
      if (passing && (event.key === "Enter" || event.key === "Escape")) {
        event.preventDefault();
        return settle(event.key === "Enter" ? passing.value : passing.from);
      }
      // These open the list, from which a choice is meant.
      const opens = event.key === "Enter" || event.key === " " || event.key === "F4" || event.altKey;
      beforeKey.current = opens ? undefined : event.currentTarget.value;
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
      settle();
    },
  };
}
