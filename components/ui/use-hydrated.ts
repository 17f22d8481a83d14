import { useSyncExternalStore } from "react";

const never = () => () => {};

/** Controls stay disabled until their handlers are attached, so that an early click or keystroke is not lost. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
}
